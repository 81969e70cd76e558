// Package fastcgi is a FastCGI client, for asking PHP-FPM without a web server in between.
package fastcgi

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"syscall"
	"time"

	"github.com/apctune/apctune/internal/words"
)

// Limits of a Client that sets none. The list of a million cached scripts takes about 150 MB.
const (
	DefaultTimeout  = 5 * time.Second
	DefaultMaxBytes = 256 << 20
)

// Failures that callers can tell apart with errors.Is.
var (
	ErrNotFastCGI = errors.New("the answer is not FastCGI")
	ErrTooLarge   = errors.New("the answer is too large")
	ErrTimeout    = errors.New("no complete answer")
)

// Client sends each request on a connection of its own.
type Client struct {
	Address  Address
	Timeout  time.Duration // for the whole exchange
	MaxBytes int64         // of the whole answer

	// Dial opens the connection, for a pool in another namespace. Nil stands for a plain dial.
	Dial func(ctx context.Context, network, address string) (net.Conn, error)
}

// Do sends one request. An error names the address, the cause and what to do.
func (c Client) Do(ctx context.Context, request Request) (*Response, error) {
	c.Timeout, c.MaxBytes = cmp.Or(c.Timeout, DefaultTimeout), cmp.Or(c.MaxBytes, DefaultMaxBytes)
	limited, cancel := context.WithTimeout(ctx, c.Timeout)
	defer cancel()
	response, err := c.exchange(limited, request)
	switch {
	case err == nil:
		return response, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil || errors.Is(err, context.DeadlineExceeded):
		err = ErrTimeout
	}
	return nil, fmt.Errorf("%s: %w", c.Address, c.Explain(err))
}

func (c Client) exchange(ctx context.Context, request Request) (*Response, error) {
	dial := c.Dial
	if dial == nil {
		dial = new(net.Dialer).DialContext
	}
	conn, err := dial(ctx, c.Address.network, c.Address.place)
	if err != nil {
		return nil, err
	}
	hangUp := func() { _ = conn.Close() }
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()

	// A server may answer before it has read everything. If the write fails, the read says why.
	go func() { _, _ = conn.Write(request.Encode()) }()
	return ReadResponse(conn, c.MaxBytes)
}

// ReadResponse reads the answer to one request.
func ReadResponse(r io.Reader, maxBytes int64) (*Response, error) {
	stdout, stderr, err := readStreams(bufio.NewReader(r), maxBytes)
	if err != nil {
		return nil, err
	}
	return parseResponse(stdout, stderr)
}

// Explain adds the likely cause and the remedy to a failure of an exchange.
func (c Client) Explain(err error) error {
	switch {
	case errors.Is(err, ErrTimeout):
		return fmt.Errorf("%w within %s: every worker may be busy, or this is not a FastCGI server", err, words.Duration(c.Timeout))
	case errors.Is(err, ErrNotFastCGI):
		return fmt.Errorf("%w: give the address in the pool's listen line, not the web server's", err)
	case errors.Is(err, ErrTooLarge):
		return fmt.Errorf("%w: the limit is %s", err, words.Bytes(c.MaxBytes))
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("there is no such socket: start PHP-FPM, or copy the address from the pool's listen line")
	case errors.Is(err, fs.ErrPermission):
		return errors.New("permission denied: run as root, or as the pool's listen.owner or a member of its listen.group")
	case errors.Is(err, syscall.ECONNREFUSED):
		return errors.New("connection refused: start PHP-FPM, or copy the address from the pool's listen line")
	case errors.Is(err, syscall.EAGAIN):
		return errors.New("the socket's queue is full: every worker is busy, so try again later")
	case errors.Is(err, io.EOF), errors.Is(err, syscall.ECONNRESET):
		return errors.New("the connection was closed without an answer: check the pool's listen.allowed_clients and PHP-FPM's log")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the answer was cut off: the worker may have crashed or been stopped, so see PHP-FPM's log")
	}
	return err
}
