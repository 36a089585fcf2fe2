"""What several analyses use. No analysis imports another."""
