"""What all stations share: settings, turbines, portfolios and references."""
