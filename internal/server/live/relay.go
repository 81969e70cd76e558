package live

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/words"
)

//go:embed relay.php
var relayScript string

const (
	relayMark = "apctune-relay:"
	// startAllowance is the time that docker, kubectl or ssh gets to reach the far side.
	startAllowance = 30 * time.Second
)

// farParents are the folders on the far side that the probe is tried in.
var farParents = []string{"/tmp", "/dev/shm", "/var/tmp"}

// namesPHP matches php, php84 and php8.4.
var namesPHP = regexp.MustCompile(`^php[\d.]*$`)

// Relay reads a pool through a command that runs programs beside it, such as "docker exec -i web". The PHP there gets a
// small client on its standard input, so nothing has to be installed.
type Relay struct {
	Command []string // "php" is added, unless the last word names a PHP program
	Pool    *Reader  // as seen from the far side; with no address, the one PHP-FPM that runs there is asked
}

// Read takes one reading.
func (r *Relay) Read(ctx context.Context) (*Status, error) {
	r.Pool.chooseNames()
	said, err := r.run(ctx, r.script())
	if err != nil {
		return nil, err
	}
	pool := &Reader{Client: r.Pool.Client, Probe: r.Pool.Probe}
	pool.Client.Timeout = r.timeout()
	if pool.Client.Address, err = farAddress(said["listen"]); err != nil {
		return nil, fmt.Errorf("--exec: %w", err)
	}
	report, err := pool.understandRelayed(said)
	if err != nil {
		return nil, fmt.Errorf("--exec: %w", err)
	}
	return newStatus(pool.Client.Address.String(), report)
}

func (r *Relay) withoutLists() Source { return &Relay{r.Command, r.Pool.brief()} }

func (r *Relay) timeout() time.Duration { return cmp.Or(r.Pool.Client.Timeout, fastcgi.DefaultTimeout) }

// script is the client followed by its call. Go encodes the requests, so the client only carries bytes.
func (r *Relay) script() string {
	literal := func(text string) string {
		return "base64_decode('" + base64.StdEncoding.EncodeToString([]byte(text)) + "')"
	}
	var files, requests []string
	attempt := func(dir, script string) {
		requests = append(requests, literal(dir)+" => "+literal(string(r.Pool.request(script).Encode())))
	}
	if r.Pool.Probe != "" {
		attempt("", r.Pool.Probe)
	} else {
		kind, contents := probeFiles(r.Pool.name, r.Pool.Lists)
		for name, content := range contents {
			files = append(files, literal(name)+" => "+literal(content))
		}
		for _, parent := range farParents {
			dir := path.Join(parent, "apctune-"+kind+"-"+r.Pool.name[:8])
			attempt(dir, path.Join(dir, r.Pool.name))
		}
	}
	return fmt.Sprintf("%s\nrelay(%s, %f, [%s], [%s]);\n", relayScript, literal(r.Pool.Client.Address.String()),
		r.timeout().Seconds(), strings.Join(files, ", "), strings.Join(requests, ", "))
}

// run gives what the client said, by subject.
func (r *Relay) run(ctx context.Context, script string) (map[string][]string, error) {
	command := slices.Clone(r.Command)
	if !namesPHP.MatchString(path.Base(command[len(command)-1])) {
		command = append(command, "php")
	}
	command = append(command, "-n") // no ini file of the far side can then stop the client or run other code
	limit := startAllowance + r.timeout()
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	process := exec.CommandContext(limited, command[0], command[1:]...)
	stdout, stderr := &cappedBuffer{limit: 2 * fastcgi.DefaultMaxBytes}, &cappedBuffer{limit: 1 << 20}
	process.Stdin, process.Stdout, process.Stderr, process.WaitDelay = strings.NewReader(script), stdout, stderr, time.Second
	err := process.Run()
	said := parseRelayed(stdout.buffer.Bytes())
	shown := strings.Join(command, " ")
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case said["end"] != nil:
		return said, nil
	case limited.Err() != nil:
		return nil, fmt.Errorf("--exec: %q did not end within %s", shown, words.Duration(limit))
	case errors.Is(err, exec.ErrNotFound), errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("--exec: there is no program %q on this machine", command[0])
	case err != nil:
		complaint := strings.Join(strings.Fields(cmp.Or(stderr.buffer.String(), stdout.buffer.String())), " ")
		return nil, fmt.Errorf("--exec: %q failed (%w): %.300s; if PHP has another name there, such as php84, end the command with that name", shown, err, complaint)
	}
	return nil, fmt.Errorf("--exec: %q gave no answer: the command must pass on its standard input, as docker exec -i and kubectl exec -i do", shown)
}

func parseRelayed(output []byte) map[string][]string {
	said := map[string][]string{}
	for line := range bytes.Lines(output) {
		_, rest, found := bytes.Cut(line, []byte(relayMark))
		if !found {
			continue
		}
		subject, encoded, _ := strings.Cut(strings.TrimSpace(string(rest)), " ")
		if text, err := base64.StdEncoding.DecodeString(encoded); err == nil {
			said[subject] = append(said[subject], string(text))
		}
	}
	return said
}

// farAddress takes one listen line for each PHP-FPM on the far side.
func farAddress(listens []string) (fastcgi.Address, error) {
	switch len(listens) {
	case 0:
		return fastcgi.Address{}, errors.New("no running PHP-FPM was found on the far side: add --fcgi with the pool's listen address, or use --url for mod_php and FrankenPHP")
	case 1:
		return fastcgi.ParseAddress(listens[0])
	}
	return fastcgi.Address{}, fmt.Errorf("several PHP-FPM masters run on the far side: add --fcgi with one of %s", strings.Join(listens, ", "))
}

// understandRelayed takes the last answer, since the client stops at the first that holds a report.
func (r *Reader) understandRelayed(said map[string][]string) (*report, error) {
	failed := func(err error) error { return fmt.Errorf("%s: %w", r.Client.Address, r.Client.Explain(err)) }
	answers := said["answer"]
	switch {
	case said["refused"] != nil:
		return nil, failed(dialError(said["refused"][0]))
	case said["timeout"] != nil:
		return nil, failed(fastcgi.ErrTimeout)
	case answers == nil:
		return nil, fmt.Errorf("the probe cannot be written to %s on the far side: "+byHand, strings.Join(farParents, ", "), "there")
	}
	response, err := fastcgi.ReadResponse(strings.NewReader(answers[len(answers)-1]), fastcgi.DefaultMaxBytes)
	if err != nil {
		return nil, failed(err)
	}
	return r.understand(response)
}

// dialError takes "NUMBER TEXT", with the numbers of Linux.
func dialError(said string) error {
	digits, text, _ := strings.Cut(said, " ")
	number, _ := strconv.Atoi(digits)
	if known, is := map[int]error{2: fs.ErrNotExist, 11: syscall.EAGAIN, 13: fs.ErrPermission, 111: syscall.ECONNREFUSED}[number]; is {
		return known
	}
	return errors.New(text)
}

// cappedBuffer refuses output without end.
type cappedBuffer struct {
	buffer bytes.Buffer
	limit  int
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	if b.buffer.Len()+len(p) > b.limit {
		return 0, fastcgi.ErrTooLarge
	}
	return b.buffer.Write(p)
}
