"""What every layer needs, and which knows no physics."""
