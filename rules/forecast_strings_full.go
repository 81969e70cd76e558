package rules

func init() {
	register(Rule{
		Name:        "forecast-strings-full",
		Title:       "This code fills the interned strings buffer",
		Severity:    Note,
		Needs:       NeedsForecast,
		Explanation: "Nothing fails, but each later script carries its own copy of the strings that did not fit.",
		Bad: forecastExample("opcache.interned_strings_buffer=4", "the scripts bring more strings than that",
			CacheForecast{Size: opcacheMemory, StringsFull: true, HitRatio: 0.999}),
		Good:  healthyExample("opcache.interned_strings_buffer=16", opcacheMemory),
		check: checkForecastStringsFull,
	})
}

func checkForecastStringsFull(p *pass) {
	for _, cache := range p.in.Forecast.Caches {
		if cache.StringsFull {
			p.report(p.placeOf(opcacheInterned), opcacheInterned, "this code fills the interned strings buffer, so later scripts take more memory",
				cache.advice())
		}
	}
}
