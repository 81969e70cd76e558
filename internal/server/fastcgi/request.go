package fastcgi

import (
	"cmp"
	"net"
	"path"
	"strings"
)

// Request is the CGI variables and standard input of one request.
type Request struct {
	Params map[string]string
	Body   []byte
}

// Page is a request as a web server sees it.
type Page struct {
	Method   string // GET if empty
	Host     string // localhost if empty
	HTTPS    bool
	Docroot  string
	Script   string // below Docroot, with a leading slash
	PathInfo string
	URI      string // path and query as the client sent them; Script if empty
}

// Request gives the variables that nginx would send for the page.
func (p Page) Request() Request {
	_, query, _ := strings.Cut(p.URI, "?")
	params := map[string]string{
		"GATEWAY_INTERFACE": "CGI/1.1",
		"SERVER_PROTOCOL":   "HTTP/1.1",
		"SERVER_SOFTWARE":   "apctune",
		"SERVER_ADDR":       "127.0.0.1",
		"SERVER_PORT":       "80",
		"REMOTE_ADDR":       "127.0.0.1",
		"REDIRECT_STATUS":   "200",
		"REQUEST_SCHEME":    "http",
		"REQUEST_METHOD":    cmp.Or(p.Method, "GET"),
		"REQUEST_URI":       cmp.Or(p.URI, p.Script),
		"QUERY_STRING":      query,
		"DOCUMENT_ROOT":     p.Docroot,
		"SCRIPT_NAME":       p.Script,
		"SCRIPT_FILENAME":   path.Join(p.Docroot, p.Script),
		"HTTP_HOST":         cmp.Or(p.Host, "localhost"),
		"HTTP_USER_AGENT":   "apctune",
		"HTTP_ACCEPT":       "*/*",
	}
	if p.HTTPS {
		params["HTTPS"], params["REQUEST_SCHEME"], params["SERVER_PORT"] = "on", "https", "443"
	}
	params["SERVER_NAME"] = params["HTTP_HOST"]
	if name, port, err := net.SplitHostPort(p.Host); err == nil {
		params["SERVER_NAME"], params["SERVER_PORT"] = name, port
	}
	if p.PathInfo != "" {
		params["PATH_INFO"] = p.PathInfo
	}
	return Request{Params: params}
}
