package fastcgi

import (
	"bytes"
	"fmt"
	"net/textproto"
	"strconv"
	"strings"
)

// The statuses that callers look for. Importing net/http for them would slow the start of every command.
const (
	StatusOK                  = 200
	StatusForbidden           = 403
	StatusNotFound            = 404
	StatusInternalServerError = 500
	StatusBadGateway          = 502
)

// Response is what a script wrote.
type Response struct {
	Status int
	Header textproto.MIMEHeader
	Body   []byte
	Stderr []byte // the start of the error stream, where PHP-FPM puts warnings and its own refusals
}

// parseResponse splits CGI output into its headers and body.
func parseResponse(stdout, stderr []byte) (*Response, error) {
	response := &Response{Status: StatusOK, Header: textproto.MIMEHeader{}, Body: stdout, Stderr: stderr}
	for {
		line, rest, found := bytes.Cut(response.Body, []byte("\n"))
		if !found {
			return nil, fmt.Errorf("the answer has no complete headers (error stream: %.200q)", stderr)
		}
		response.Body = rest
		if len(bytes.TrimSuffix(line, []byte("\r"))) == 0 {
			break
		}
		name, value, _ := strings.Cut(string(line), ":")
		response.Header.Add(name, strings.TrimSpace(value))
	}
	if status := response.Header.Get("Status"); status != "" {
		digits, _, _ := strings.Cut(status, " ")
		code, err := strconv.Atoi(digits)
		if err != nil || code < 100 || code > 999 {
			return nil, fmt.Errorf("the answer's status %.40q is not an HTTP status", status)
		}
		response.Status = code
	}
	return response, nil
}
