package rules

func init() {
	register(Rule{
		Name:     "forecast-may-fill",
		Title:    "The traffic does not show that the cache is large enough",
		Severity: Warning,
		Needs:    NeedsForecast,
		Explanation: "The replay went well, but it rests on an estimate, a short log, or a trace from a cache that was full. " +
			"This is a warning if that cache had no more room than this one, or if a size below PHP's default fills within the " +
			"range of the estimate. Otherwise it is a note.",
		Bad: forecastExample("opcache.memory_consumption=40", "the code is estimated at 36 MB, and may need 60 MB",
			CacheForecast{Size: opcacheMemory, HitRatio: 0.999, Cure: "opcache.memory_consumption=128", Likely: true,
				Doubt: "Unknown: 40 MB is enough for the estimate of 36 MB, but not if more of the code loads."}),
		Good:  healthyExample("opcache.memory_consumption=128", opcacheMemory),
		check: checkForecastMayFill,
	})
}

func checkForecastMayFill(p *pass) {
	for _, cache := range p.in.Forecast.Caches {
		if cache.Doubt != "" && cache.Cure != "" {
			p.report(p.placeOf(cache.Size), cache.Size, cache.Doubt, cache.advice()).
				noteIf(!cache.Likely || p.in.Forecast.Rough || p.inDevelopment() || !p.Global.Known(cache.Size))
		}
	}
}
