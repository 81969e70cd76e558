package rules

func init() {
	register(Rule{
		Name:     "forecast-stuck-full",
		Title:    "This traffic leaves OPcache full for good",
		Severity: Warning,
		Needs:    NeedsForecast,
		Explanation: "OPcache restarts only when enough of its memory is wasted by changed files. Otherwise it stays full, and " +
			"every script that it does not hold is compiled on each request, with no restart to show for it.",
		Bad: forecastExample("opcache.memory_consumption=64", "OPcache ends full",
			CacheForecast{Size: opcacheMemory, StuckFull: true, FailedStores: 20143, HitRatio: 0.69, Cure: "opcache.memory_consumption=192"}),
		Good:  healthyExample("opcache.memory_consumption=192", opcacheMemory),
		check: checkForecastStuckFull,
	})
}

func checkForecastStuckFull(p *pass) {
	for _, cache := range p.in.Forecast.Caches {
		if cache.StuckFull {
			p.onForecast(cache, "with this traffic OPcache fills and stays full")
		}
	}
}
