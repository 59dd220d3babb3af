"""Running long jobs: stops, workers, signals and checkpoints."""
