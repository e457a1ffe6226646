"""What every analysis of recordings shares: playing the records, screening, and progress."""
