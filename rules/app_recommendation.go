package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "app-recommendation",
		Title:    "The application's vendor recommends more",
		Severity: Note,
		Explanation: "Vendors' figures are a starting point. They are often generous, and apctune tune finds the sizes that your " +
			"traffic needs.",
		Flags: "--app symfony",
		Bad: Example{Text: `
opcache.memory_consumption=128
opcache.max_accelerated_files=20000`},
		Good: Example{Text: `
opcache.memory_consumption=256
opcache.max_accelerated_files=20000`},
		check: checkAppRecommendation,
	})
}

func checkAppRecommendation(p *pass) {
	for _, w := range p.app.recommends {
		for _, a := range p.inForce(w.directive) {
			if !p.meets(w, a.Reading) && !p.inDevelopment() {
				p.onValue(a, fmt.Sprintf("%s's vendor recommends %s=%s", p.app.title, a.Name, w.value), "write "+w.value+", or find the value that you need with apctune tune")
			}
		}
	}
}
