package reach

import "github.com/apctune/apctune/internal/traffic/estimate/php"

// The grades of chance. They are set by judgement, and only have to put the files in a sensible order: what share of
// the files of some chance really loads is fitted to measurements, in package model.
const (
	Always    = 1
	Usually   = 0.8
	Often     = 0.6
	Sometimes = 0.4
	Seldom    = 0.2
	Hardly    = 0.02
)

// The chance that a step is taken, given that the code before it runs.
const (
	virtualOdds   = Usually   // $object->m() means the m of a given class that has instances
	callbackOdds  = Hardly    // [$object, 'm'] is called
	hookOdds      = Often     // a callback that was registered for an event is called
	mentionOdds   = Seldom    // a class whose name is written down is used
	namedPathOdds = Sometimes // a file whose path is written down is included
	neededOdds    = Usually   // the file of a function that is called has been included, by whatever means
	stemOdds      = Seldom    // the file that a string such as 'shop/cart' names is used
	unseenOdds    = Seldom    // a method of a class with instances is called by a computed name
	injectedOdds  = Usually   // a container builds a class that it is asked for
	subclassOdds  = Sometimes // an abstract class that loads gets its subclass by a computed name
	wordOdds      = Always    // a controller that a URL's word names runs
	actionOdds    = Often     // and so does each of its methods
)

const (
	several = 10   // how many of a long list of names, or of subclasses, are used
	support = 0.25 // how far further ways to a node add to the best one
)

func oddsOf(g php.Guards) float32 {
	return power(Often, g.Branches) * power(Sometimes, g.Cases) *
		power(Usually, g.Closures) * power(Usually, g.Exits) * power(Hardly, g.Failures)
}

func power(base float32, exponent uint8) float32 {
	result := float32(1)
	for range exponent {
		result *= base
	}
	return result
}

// share is the chance for each of n things, when some number of them are used.
func share(used float32, n int) float32 { return min(1, used/float32(n)) }
