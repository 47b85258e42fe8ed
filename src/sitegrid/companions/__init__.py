"""The companion models. Each holds its own config, model and report."""
