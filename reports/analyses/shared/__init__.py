"""What the analyses' answers have in common."""
