"""From weather to capacity factors."""
