package live

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/words"
)

// ProbeFor gives the probe for a document root. It answers a request with that secret, and any other with 404.
func ProbeFor(secret string) string {
	return strings.Replace(Probe, "const SECRET_HASH = '';", fmt.Sprintf("const SECRET_HASH = '%x';", sha256.Sum256([]byte(secret))), 1)
}

// Web reads a probe that was placed by hand, over HTTP. It serves where there is no FastCGI socket, as with mod_php.
type Web struct {
	URL      *url.URL
	Secret   string
	Timeout  time.Duration
	Lists    bool
	ShowKeys bool

	once sync.Once
	salt string
}

// Read takes one reading.
func (w *Web) Read(ctx context.Context) (*Status, error) {
	// A password or a query may hold a secret, so neither is shown.
	address := (&url.URL{Scheme: w.URL.Scheme, Host: w.URL.Host, Path: w.URL.Path}).String()
	report, err := w.ask(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", address, err)
	}
	status, err := newStatus(address, report)
	if err == nil && w.URL.Scheme == "http" && !isLoopback(w.URL.Hostname()) {
		status.Notes = append(status.Notes, "The probe's secret crossed the network unencrypted. Use https, or remove the probe when you are done.")
	}
	return status, err
}

func (w *Web) withoutLists() Source { return &Web{URL: w.URL, Secret: w.Secret, Timeout: w.Timeout} }

func isLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }

func (w *Web) request(ctx context.Context) (*http.Request, error) {
	w.once.Do(func() { w.salt = rand.Text() })
	// No cache in front of the server keeps the answer to a POST.
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.URL.String(), nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", "apctune")
	request.Header.Set("X-Apctune-Secret", w.Secret)
	if w.Lists {
		request.Header.Set("X-Apctune-Probe", "lists")
	}
	if !w.ShowKeys {
		request.Header.Set("X-Apctune-Salt", w.salt)
	}
	return request, nil
}

func (w *Web) ask(ctx context.Context) (*report, error) {
	request, err := w.request(ctx)
	if err != nil {
		return nil, err
	}
	client := http.Client{
		Timeout: cmp.Or(w.Timeout, fastcgi.DefaultTimeout),
		// A redirect would hand the secret to an address that the user did not name.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	if failure, is := errors.AsType[*url.Error](err); is {
		if failure.Timeout() {
			return nil, fmt.Errorf("no answer within %s: every worker may be busy; --timeout waits longer", words.Duration(client.Timeout))
		}
		return nil, failure.Err
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(response.Body, fastcgi.DefaultMaxBytes))
	if err != nil {
		return nil, fmt.Errorf("the answer was cut off: %w", err)
	}
	report, err := parseReport(body)
	if errors.Is(err, errNoReport) {
		return nil, explainWebAnswer(response, string(body))
	}
	return report, err
}

func explainWebAnswer(response *http.Response, body string) error {
	target, notRedirected := response.Location()
	switch {
	case response.StatusCode == http.StatusNotFound:
		return errors.New("404: the probe is not at this URL, or the secret is not the one that was made with it")
	case notRedirected == nil:
		return fmt.Errorf("the server redirects to %s://%s%s: give the probe's final URL", target.Scheme, target.Host, target.Path)
	case strings.Contains(body, `namespace Apctune\Probe`):
		return errors.New("the server sent the probe's source and did not run it: place it where PHP files are run")
	}
	return fmt.Errorf("the answer (status %d) is not the probe's: check that the file holds the output of `apctune status --print-probe`", response.StatusCode)
}
