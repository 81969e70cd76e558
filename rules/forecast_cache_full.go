package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "forecast-cache-full",
		Title:    "This traffic fills the cache",
		Severity: Warning,
		Needs:    NeedsForecast,
		Explanation: "In a replay of the given log or trace the cache runs full. OPcache then restarts, and APC and APCu drop " +
			"entries, often all; every worker rebuilds them at once.",
		Bad: forecastExample("opcache.memory_consumption=96", "OPcache restarts three times",
			CacheForecast{Size: opcacheMemory, FullEvents: 3, FailedStores: 671, HitRatio: 0.893, Cure: "opcache.memory_consumption=192"}),
		Good:  healthyExample("opcache.memory_consumption=192", opcacheMemory),
		check: checkForecastCacheFull,
	})
}

func checkForecastCacheFull(p *pass) {
	for _, cache := range p.in.Forecast.Caches {
		if cache.FullEvents > 0 && !cache.StuckFull {
			p.onForecast(cache, fmt.Sprintf("with this traffic the cache-full count is %d", cache.FullEvents))
		}
	}
}
