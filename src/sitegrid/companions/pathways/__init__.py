"""Pathways: what each further point of wind and solar costs over decades, after Prebeg et al."""
