package directives

import (
	"strconv"
	"strings"
)

// sapiReads reports whether the target's SAPI takes settings from a layer. A guess rules nothing out.
func (r *resolver) sapiReads(layer Layer) bool {
	if r.Certainty("sapi") == Guessed {
		return true
	}
	sapi := r.Target.SAPI
	switch layer {
	case LayerPool, LayerNginx:
		return sapi == FPM || sapi == FastCGI // FPM is one way to run FastCGI
	case LayerSection, LayerUserINI:
		return sapi == FPM || sapi == FastCGI || sapi == CGI || sapi == LiteSpeed
	case LayerApache, LayerHtaccess:
		return sapi == Apache || sapi == LiteSpeed // LiteSpeed reads Apache's files, and passes php_value lines on
	}
	return true
}

// modulesPresent judges the <IfModule> tests that name mod_php, whose name depends on PHP's major version.
func (r *resolver) modulesPresent(tests []string) bool {
	for _, test := range tests {
		module, negated := strings.CutPrefix(test, "!")
		major, isPHP := strings.CutPrefix(strings.TrimSuffix(strings.TrimSuffix(strings.TrimPrefix(module, "mod_"), ".c"), "_module"), "php")
		if !isPHP || len(major) > 1 {
			continue
		}
		want := ""
		if !r.Target.PHP.AtLeast("8.0") {
			want = strconv.Itoa(r.Target.PHP.major)
		}
		// LiteSpeed has its own list of the module names that it answers to.
		undecided := r.Certainty("php") == Guessed || r.Target.SAPI == LiteSpeed
		if undecided && r.sapiReads(LayerApache) {
			continue
		}
		if present := major == want && r.sapiReads(LayerApache); present == negated {
			return false
		}
	}
	return true
}
