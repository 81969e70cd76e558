package record

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// Credentials is what a recording sends with each request, so that it reaches pages behind a login. None of it is
// written to a file or shown in a message.
type Credentials struct {
	Cookies []string // each NAME=VALUE, or several with semicolons between them
	Headers []string // each "Name: value"
}

func (c Credentials) given() bool { return len(c.Cookies)+len(c.Headers) > 0 }

var headerName = regexp.MustCompile(`^[A-Za-z][\w-]*$`)

// params gives the CGI variables that a web server would make of them.
func (c Credentials) params() (map[string]string, error) {
	params := map[string]string{}
	add := func(name, value, separator string) {
		if params[name] != "" {
			params[name] += separator
		}
		params[name] += strings.TrimSpace(value)
	}
	for i, header := range c.Headers {
		name, value, found := strings.Cut(header, ":")
		switch {
		case !found || !headerName.MatchString(name) || strings.ContainsAny(value, "\r\n"):
			return nil, fmt.Errorf("--header number %d is not a header: write it on one line, as 'Name: value'", i+1)
		case strings.EqualFold(name, "Host"):
			return nil, errors.New("--header cannot set the host: use --host")
		case strings.EqualFold(name, "Cookie"):
			add("HTTP_COOKIE", value, "; ")
		default:
			add("HTTP_"+strings.ToUpper(strings.ReplaceAll(name, "-", "_")), value, ", ")
		}
	}
	for i, cookie := range c.Cookies {
		if strings.Index(cookie, "=") < 1 || strings.ContainsAny(cookie, "\r\n") {
			return nil, fmt.Errorf("--cookie number %d is not a cookie: write it on one line, as 'NAME=VALUE'", i+1)
		}
		add("HTTP_COOKIE", strings.TrimPrefix(cookie, "Cookie:"), "; ") // as copied from a browser
	}
	return params, nil
}

// logsOut matches the URLs that would end the session, and with it the rest of the recording.
var logsOut = regexp.MustCompile(`(?i)(log|sign)[-_]?(out|off)`)
