package rules

import (
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "apc-upload-progress",
		Title:    "Upload progress does not work as set",
		Severity: Warning,
		Explanation: "APC rounds a percentage in apc.rfc1867_freq down to 0, so it stores progress after every chunk. Behind " +
			"FastCGI or FPM the web server usually takes the whole upload before PHP sees any of it.",
		Flags: "--php 5.4 --apc 3.1.13 --sapi apache",
		Bad: Example{Text: `
apc.rfc1867=1
apc.rfc1867_freq=10%`},
		Good: Example{Text: `
apc.rfc1867=1
apc.rfc1867_freq=100K`},
		check: checkAPCUploadProgress,
	})
}

func checkAPCUploadProgress(p *pass) {
	for _, a := range p.nonZero("apc.rfc1867_freq") {
		if strings.HasSuffix(a.Raw, "%") && a.Reading.Int < 100 {
			p.onValue(a, "a percentage below 100 acts as 0, so progress is stored after every chunk", "write a size, such as 100K")
		}
	}
	for _, a := range p.nonZero("apc.rfc1867") {
		if p.serves(directives.FPM, directives.FastCGI, directives.CGI) {
			p.onValue(a, "the web server usually buffers an upload, so progress jumps from nothing to done", "track progress in the browser, and write 0").
				noteIf(p.guessed("sapi"))
		}
	}
}
