"""Reading time series, such as load and capacity factors."""
