"""Ageing (section 4.1): fit how CI falls, then simulate P_MD."""
