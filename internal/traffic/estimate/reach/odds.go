package reach

import "github.com/apctune/apctune/internal/traffic/estimate/php"

// Odds are the chances that one step is taken, given that the code before it runs.
type Odds struct {
	Branch, Case, Closure, Exit, Failure float32

	Virtual    float32 // $object->m() means the m of a given class that has instances
	Callback   float32 // [$object, 'm'] is called
	Mention    float32 // a class or function whose name is written down is used
	NamedPath  float32 // a file whose path is written down is included
	Needed     float32 // the file of a function that is called has been included, by whatever means
	Stem       float32 // the file that a string such as 'shop/cart' names is used
	Unseen     float32 // a method of a class with instances is called by a computed name
	Injected   float32 // a constructor's parameter is built by a container
	Subclass   float32 // an abstract class that loads gets its subclass by a computed name
	Word       float32 // a controller that a URL's word names runs
	Action     float32 // and so does each of its methods
	Several    float32 // how many of a list of names are used
	Subclasses float32 // how many subclasses are
	Support    float32 // how far a second way to a node adds to the best one

	// With n kinds of URL, each chance is taken Tries × n^Breadth times.
	Tries, Breadth float32
}

// Fitted are the odds that best matched what ten applications loaded under PHP 8.2. They were fitted together, by a
// random search on the error of the total and of each file, so one of them means little alone.
var Fitted = Odds{
	Branch: 0.62, Case: 0.34, Closure: 0.82, Exit: 0.77, Failure: 0.018, Virtual: 0.74,
	Callback: 0.019, Mention: 0.17, NamedPath: 0.43, Needed: 0.81, Stem: 0.21, Unseen: 0.16,
	Injected: 0.76, Subclass: 0.46, Word: 0.98, Action: 0.69,
	Several: 8.4, Subclasses: 10, Support: 0.25, Tries: 0.91, Breadth: 0.28,
}

func (o *Odds) of(g php.Guards) float32 {
	return power(o.Branch, g.Branches) * power(o.Case, g.Cases) *
		power(o.Closure, g.Closures) * power(o.Exit, g.Exits) * power(o.Failure, g.Failures)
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
