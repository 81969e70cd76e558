package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "forecast-failed-stores",
		Title:    "With this traffic, stores fail although the cache is never counted as full",
		Severity: Warning,
		Needs:    NeedsForecast,
		Explanation: "A fragmented APC or APCu, or an OPcache with too little left for one large script, turns entries away " +
			"without a message, and its cache-full count stays 0.",
		Bad: forecastExample("apc.shm_size=32M\napc.ttl=3600", "744 stores find no block that is large enough",
			CacheForecast{Size: apcSize, FailedStores: 744, HitRatio: 0.618, Cure: "apc.shm_size=64M"}),
		Good:  healthyExample("apc.shm_size=64M\napc.ttl=3600", apcSize),
		check: checkForecastFailedStores,
	})
}

func checkForecastFailedStores(p *pass) {
	for _, cache := range p.in.Forecast.Caches {
		if cache.FailedStores > 0 && cache.FullEvents == 0 && !cache.StuckFull {
			p.onForecast(cache, fmt.Sprintf("with this traffic %d stores fail for lack of room", cache.FailedStores))
		}
	}
}
