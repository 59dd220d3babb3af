"""Running long jobs: stops, workers, progress, signals and checkpoints."""
