package record

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/words"
)

// Reach says how much of the traffic a recording could repeat.
type Reach struct {
	Requests  int   `json:"requests"` // the log's requests to scripts, and the URLs that were given
	Unreached int   `json:"unreached"`
	Gaps      []Gap `json:"gaps"` // the largest first
}

// Gap is the requests that were not reached for one cause.
type Gap struct {
	Cause    Cause  `json:"cause"`
	Requests int    `json:"requests"`
	Example  string `json:"example"` // a URL as a trace holds it, with the status that it got
	Advice   string `json:"advice"`
}

// Cause is why requests were not reached.
type Cause string

// The causes.
const (
	NeedsLogin    Cause = "login"
	OtherHost     Cause = "host"
	Redirected    Cause = "redirect"
	NotFound      Cause = "not-found"
	Failed        Cause = "failed"
	MissingScript Cause = "missing-script"
	NotRepeated   Cause = "not-repeated"
	NotTried      Cause = "not-tried"
)

var causes = map[Cause]struct{ text, advice string }{
	NeedsLogin:    {"needs a login", "log in to the staging copy, and give its cookie with --cookie"},
	OtherHost:     {"redirected to another host", "give the site's own name with --host, with https:// if it needs that"},
	Redirected:    {"redirected", "if these pages need a login, give its cookie with --cookie"},
	NotFound:      {"not found or refused", "give the staging copy production's content"},
	Failed:        {"failed", "make these pages work on the staging copy"},
	MissingScript: {"the script is not in --docroot", "check that the staging copy has the same code"},
	NotRepeated:   {"POST or logout, which is never sent", "measure these on the server, with `apctune record setup`"},
	NotTried:      {"not tried", "raise --max-urls"},
}

// Describe gives the cause in a few words.
func (c Cause) Describe() string { return causes[c].text }

// answer is what one URL gave.
type answer struct {
	route   uint32
	cause   Cause  // empty if it gave a page
	example string // for a Gap
}

// gavePage reports whether a status says that PHP did the page's work. A log without statuses has 0.
func gavePage(status int) bool {
	return status < http.StatusMultipleChoices || status == http.StatusNotModified
}

var namesLogin = regexp.MustCompile(`(?i)log[-_]?[io]n|sign[-_]?in|auth|sso|session`)

// causeOf says why a response is not the page that was asked for, or gives "".
func causeOf(page fastcgi.Page, response *fastcgi.Response) Cause {
	switch status := response.Status; {
	case status >= http.StatusInternalServerError || strings.Contains(string(response.Stderr), "rimary script"):
		return Failed
	case gavePage(status):
		return ""
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		return NeedsLogin
	case status >= http.StatusBadRequest:
		return NotFound
	}
	to, err := url.Parse(response.Header.Get("Location"))
	if err != nil {
		return Redirected
	}
	otherHost := to.Host != "" && !strings.EqualFold(to.Host, cmp.Or(page.Host, "localhost")) || to.Scheme == "https" && !page.HTTPS
	switch {
	case otherHost && to.RequestURI() == page.URI:
		return OtherHost
	case namesLogin.MatchString(to.RequestURI()):
		return NeedsLogin
	case otherHost:
		return OtherHost
	}
	return Redirected
}

// miss counts a request that was not reached. The example is worked out only for the first of its cause.
func (r *Reach) miss(cause Cause, example func() string) {
	at := slices.IndexFunc(r.Gaps, func(gap Gap) bool { return gap.Cause == cause })
	if at < 0 {
		at = len(r.Gaps)
		r.Gaps = append(r.Gaps, Gap{Cause: cause, Example: example(), Advice: causes[cause].advice})
	}
	r.Gaps[at].Requests++
	r.Unreached++
}

// Share gives some of the requests as a percentage, which is never rounded to nothing.
func (r *Reach) Share(requests int) string {
	if requests*1000 < r.Requests {
		return "under 0.1%"
	}
	return words.Percent(float64(requests) / float64(r.Requests))
}

// LowerBound is the sentence that a trace keeps of an incomplete recording, or "".
func (r *Reach) LowerBound() string {
	if r.Unreached == 0 {
		return ""
	}
	var parts []string
	for _, gap := range r.Gaps {
		parts = append(parts, gap.Cause.Describe()+": "+words.Count(gap.Requests))
	}
	return fmt.Sprintf("The recording could not reach %s of the requests (%s), so their scripts are missing.", r.Share(r.Unreached), strings.Join(parts, "; "))
}
