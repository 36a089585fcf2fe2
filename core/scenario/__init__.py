"""From JSON to a validated `Scenario`, with every problem and its pointer."""
