package rules

// Live is what a running server reports.
type Live struct{}
