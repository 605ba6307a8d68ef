"""Reading the files that a model is calibrated on."""
