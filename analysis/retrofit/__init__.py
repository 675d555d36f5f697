"""Seismic loss and retrofit ranking.

"The slides" are those on the seismic loss and retrofit ranking of Taiwan Railway's bridges (TELES, Trailway).
"""
