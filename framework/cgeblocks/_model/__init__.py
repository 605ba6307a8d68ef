"""From the blocks' records to one calibrated, closed model."""
