"""Water main replacement by leakage potential (Ku, master's thesis, National Chiao Tung University, 2010)."""
