"""Earthquakes (section 4.3): from a catalog to P_ME and P_E."""
