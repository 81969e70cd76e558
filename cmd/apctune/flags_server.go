package main

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/project"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/live"
)

// secretVariable holds the secret of a probe placed by hand. As a flag, other users would see it in the process list.
const secretVariable = "APCTUNE_SECRET"

// serverFlags name a way to a reading of a running PHP. There is no default address.
type serverFlags struct {
	cmd                         *cobra.Command
	address, command, url, from string
	probe, secretFile           string
	timeout                     time.Duration
	showKeys                    bool
}

func addServerFlags(cmd *cobra.Command) *serverFlags {
	f := &serverFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.StringVar(&f.address, "fcgi", "", "the `ADDRESS` of a running pool, as in its listen line: unix:PATH, HOST:PORT or PORT")
	flags.StringVar(&f.command, "exec", "", "reach the pool through this `COMMAND`, such as 'docker exec -i web'")
	flags.StringVar(&f.url, "url", "", "the `URL` of a probe that was placed by hand, for mod_php, FrankenPHP and LiteSpeed")
	flags.StringVar(&f.from, "from", "", "`FILE` with a copy of phpinfo(), php -i or opcache_get_status(); - is standard input")
	flags.StringVar(&f.probe, "probe", "", "`PATH`, as the pool sees it, of a probe that was placed by hand")
	flags.StringVar(&f.secretFile, "secret-file", "", "`FILE` with the secret for --url, instead of $"+secretVariable)
	flags.DurationVar(&f.timeout, "timeout", fastcgi.DefaultTimeout, "`TIME` to wait for the server's answer")
	return f
}

func (f *serverFlags) given() bool { return f.address+f.command+f.url+f.from != "" }

// source gives the way that the flags name, or nil if they name none. Its readings list each cached script and entry.
func (f *serverFlags) source() (live.Source, error) {
	viaFastCGI := f.address+f.command != ""
	switch {
	case f.timeout <= 0:
		return nil, fmt.Errorf("--timeout %s: give a time such as 10s", f.timeout)
	case viaFastCGI && f.url+f.from != "", f.url != "" && f.from != "":
		return nil, errors.New("give one way to the server: --fcgi, --exec, --url or --from")
	case f.probe != "" && !viaFastCGI:
		return nil, errors.New("--probe goes with --fcgi or --exec")
	case f.from != "":
		return f.pasted(), nil
	case f.url != "":
		return f.web()
	case f.command != "":
		return f.relay()
	case f.address != "":
		return f.pool()
	}
	return nil, nil
}

func (f *serverFlags) pool() (*live.Reader, error) {
	reader := &live.Reader{Client: fastcgi.Client{Timeout: f.timeout}, Probe: f.probe, Lists: true, ShowKeys: f.showKeys}
	if f.address == "" {
		return reader, nil
	}
	address, err := fastcgi.ParseAddress(f.address)
	if err != nil {
		return nil, fmt.Errorf("--fcgi: %w", err)
	}
	reader.Client.Address = address
	return reader, nil
}

func (f *serverFlags) relay() (live.Source, error) {
	command, err := splitCommand(f.command)
	if err != nil {
		return nil, fmt.Errorf("--exec: %w", err)
	}
	pool, err := f.pool()
	return &live.Relay{Command: command, Pool: pool}, err
}

// splitCommand honours quotes and nothing else of the shell.
func splitCommand(command string) ([]string, error) {
	errShell := errors.New("the command is not given to a shell, so it cannot hold variables, pipes or other shell syntax")
	var split []string
	for word, err := range syntax.NewParser().WordsSeq(strings.NewReader(command)) {
		if err != nil {
			return nil, fmt.Errorf("%w (%w)", errShell, err)
		}
		text, literal := literalText(word.Parts)
		if !literal {
			return nil, errShell
		}
		split = append(split, text)
	}
	if len(split) == 0 {
		return nil, errors.New("give a command, such as 'docker exec -i web'")
	}
	return split, nil
}

func literalText(parts []syntax.WordPart) (text string, literal bool) {
	for _, part := range parts {
		switch part := part.(type) {
		case *syntax.Lit:
			text += strings.NewReplacer(`\ `, " ", `\"`, `"`, `\'`, "'", `\$`, "$").Replace(part.Value)
		case *syntax.SglQuoted:
			text += part.Value
		case *syntax.DblQuoted:
			inner, literal := literalText(part.Parts)
			if !literal {
				return "", false
			}
			text += inner
		default:
			return "", false
		}
	}
	return text, true
}

func (f *serverFlags) web() (live.Source, error) {
	address, err := url.Parse(f.url)
	if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
		return nil, errors.New("--url: give the probe's whole URL, such as https://example.org/apctune-probe.php")
	}
	secret, err := f.secret()
	if err != nil {
		return nil, err
	}
	if secret == "" {
		return nil, fmt.Errorf("--url needs the probe's secret: set %s, or give --secret-file; `apctune status --print-probe` makes a probe and its secret", secretVariable)
	}
	return &live.Web{URL: address, Secret: secret, Timeout: f.timeout, Lists: true, ShowKeys: f.showKeys}, nil
}

func (f *serverFlags) secret() (string, error) {
	if f.secretFile == "" {
		return strings.TrimSpace(os.Getenv(secretVariable)), nil
	}
	text, err := project.ReadText(f.secretFile)
	if err != nil {
		return "", fmt.Errorf("--secret-file: %w", err)
	}
	return strings.TrimSpace(string(text)), nil
}

func (f *serverFlags) pasted() live.Source {
	source := &live.Pasted{Path: f.from, Stdin: f.cmd.InOrStdin()}
	if flag := f.cmd.Flags().Lookup("php"); flag != nil {
		source.PHP, _ = directives.ParseVersion(flag.Value.String()) // the target's flags report a bad version
	}
	return source
}
