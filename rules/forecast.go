package rules

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

// Forecast is what a replay of real traffic predicts for the settings in force.
type Forecast struct {
	Rough  bool // sizes come from a profile of the application, not from its code
	Caches []CacheForecast
}

// CacheForecast is the prediction for one cache.
type CacheForecast struct {
	Size                     string // the directive that sizes it
	FullEvents, FailedStores int64
	HitRatio                 float64

	StuckFull, OutOfKeys, StringsFull bool // OPcache only

	Cure      string // the settings with which it would be healthy, if they are known
	FirstCure string // what to do before that, in whole sentences, where no size helps

	Doubt  string // why a replay that went well does not show that the size is enough, in whole sentences
	Likely bool   // the cache was seen to fill, or is small and fills within the range of an estimate
}

// onForecast reports on the setting that the cache lacks room in or, if no file sets that, on a related line.
func (p *pass) onForecast(cache CacheForecast, message string) {
	directive := cache.Size
	if cache.OutOfKeys {
		directive = opcacheKeys
	}
	at := p.placeOf(directive)
	p.report(at, directive, fmt.Sprintf("%s; the hit ratio is %.1f%%", message, 100*cache.HitRatio), cache.advice()).
		noteIf(p.in.Forecast.Rough || p.inDevelopment() || !p.Global.Known(directive))
}

func (cache CacheForecast) advice() string {
	switch {
	case cache.FirstCure != "" && cache.Cure != "":
		return cache.FirstCure + " Then write " + cache.Cure
	case cache.FirstCure != "":
		return cache.FirstCure
	case cache.Cure != "":
		return "write " + cache.Cure
	}
	return "run apctune tune on the same inputs"
}

// placeOf gives a directive's line, else one that shows its cache in use, else the top of the first file.
func (p *pass) placeOf(directive string) directives.Place {
	if a := p.atStartup(directive); a != nil {
		return a.ValuePlace()
	}
	d, _ := directives.Lookup(directive, p.Target)
	if a := p.mention(d.Family); a != nil {
		return a.NamePlace()
	}
	if len(p.Sources) == 0 {
		return directives.Place{}
	}
	return placeIn(p.Sources[0], 0, 0)
}

func forecastExample(text, given string, cache CacheForecast) Example {
	return Example{Text: text, Given: given, Forecast: &Forecast{Caches: []CacheForecast{cache}}}
}

func healthyExample(text, size string) Example {
	return forecastExample(text, "the traffic never fills the cache", CacheForecast{Size: size, HitRatio: 0.999})
}
