package fastcgi

import (
	"fmt"
	"net"
	"strconv"
	"strings"
)

// Address is where a server listens.
type Address struct {
	network, place string
}

// Unix is the address of a Unix socket.
func Unix(path string) Address { return Address{"unix", path} }

// ParseAddress reads "unix:PATH", or what a pool's listen line holds: an absolute path, HOST:PORT or a port alone.
func ParseAddress(text string) (Address, error) {
	if path, ok := strings.CutPrefix(text, "unix:"); ok && path != "" {
		if strings.HasPrefix(path, "///") {
			path = path[2:]
		}
		return Unix(path), nil
	}
	if strings.HasPrefix(text, "/") {
		return Unix(text), nil
	}
	if _, err := strconv.ParseUint(text, 10, 16); err == nil {
		text = "127.0.0.1:" + text
	}
	host, port, err := net.SplitHostPort(text)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil || host == "" {
		return Address{}, fmt.Errorf("%q is not a FastCGI address: write unix:PATH, HOST:PORT or PORT, as in the pool's listen line", text)
	}
	// A pool that listens on every address is asked on loopback.
	switch host {
	case "*", "0.0.0.0":
		host = "127.0.0.1"
	case "::":
		host = "::1"
	}
	return Address{"tcp", net.JoinHostPort(host, port)}, nil
}

// Socket gives the path of a Unix socket, or "" for a TCP address.
func (a Address) Socket() string {
	if a.network == "unix" {
		return a.place
	}
	return ""
}

// String gives the form that ParseAddress reads.
func (a Address) String() string {
	if a.network == "unix" {
		return "unix:" + a.place
	}
	return a.place
}
