"""Background work. Brokers lose and repeat messages, so every decision is a conditional update of the job row."""
