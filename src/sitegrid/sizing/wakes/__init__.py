"""Sizing a system whose offshore farms take wind from each other. docs/sites.md explains the method.

A *layout* is an array with the capacity of each site, in GW.
"""
