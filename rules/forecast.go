package rules

// Forecast is what a replay of real traffic predicts for the settings in force.
type Forecast struct{}
