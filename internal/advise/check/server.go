package check

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

// Server is one PHP with its caches, and the verdict on it.
type Server struct {
	PID       int    `json:"pid"` // 0 for a server that is not on this machine
	PHP       string `json:"php"`
	Config    string `json:"config"`  // its php-fpm.conf
	Address   string `json:"address"` // where the reading came from
	Container bool   `json:"container"`
	verdict.Result

	Findings []rules.Finding `json:"findings"`
	Sites    []Site          `json:"sites"` // hides the verdict's, which lacks the sites that have no cached script
	Pools    []Pool          `json:"pools"`
	IniFiles []string        `json:"ini_files"`
	OPcache  *live.OPcache   `json:"opcache"`
	APCu     *live.APCu      `json:"apcu"`
	Limit    *Limit          `json:"limit"`   // nil if the server is not on this machine
	Traffic  *Traffic        `json:"traffic"` // nil if no log was read
	Problems []host.Problem  `json:"problems"`
	// IniFilesGuessed is set if PHP did not name its files, so that they were looked for in the usual places.
	IniFilesGuessed bool `json:"ini_files_guessed"`
	// CannotApply says why --apply would refuse the changes. It is empty if it would not.
	CannotApply string `json:"cannot_apply"`
	// Charts holds the forecasts to draw. It is nil if no traffic was replayed.
	Charts *verdict.Result `json:"-"`

	master       *host.Master // nil if it is not on this machine
	pool         *live.Reader // the one that answered, if it was found and not named
	reading      *live.Status // nil if it could not be read
	ranOut       workload.Limits
	startup      host.Startup
	target       directives.Target
	files        *directives.Config // nil if none are known
	sites        []*host.Site       // as found, or as the user has changed them
	inputs       load.Inputs        // what the user gave, where it is not among the sites
	trafficGiven bool
	simulator    *simulate.Simulator
	requests     map[string]int // by site
}

// Pool is one pool of a master.
type Pool struct {
	Name       string `json:"name"`
	Listen     string `json:"listen"`
	Workers    int    `json:"workers"`
	MaxWorkers int    `json:"max_workers"`
}

func newServer(master *host.Master) *Server {
	s := &Server{master: master, Pools: []Pool{}, IniFiles: []string{}, Problems: []host.Problem{}}
	if master == nil {
		return s
	}
	s.PID, s.PHP, s.Container = master.PID, master.PHP.String(), master.Contained()
	s.Config = master.Files.Local(master.ConfigPath)
	s.sites = master.Sites
	s.Problems = append(s.Problems, master.Problems...)
	for _, pool := range master.Pools {
		s.Pools = append(s.Pools, Pool{pool.Name, pool.Listen, len(pool.Workers), pool.MaxWorkers})
	}
	return s
}

// Name tells the server from the others, such as "PHP 8.2.7, process 812".
func (s *Server) Name() string {
	name := "PHP-FPM"
	if s.PHP != "" {
		name = "PHP " + s.PHP
	}
	switch {
	case s.master == nil:
		return name + ", " + s.Address
	case s.Container:
		return fmt.Sprintf("%s, process %d in a container", name, s.PID)
	}
	return fmt.Sprintf("%s, process %d", name, s.PID)
}

// read takes a reading and loads the files. Only a server that the user named is an error if it does not answer.
func (s *Server) read(ctx context.Context, options Options) error {
	var reading *live.Status
	var err error
	if options.Source != nil {
		reading, err = options.Source.Read(ctx)
	} else {
		reading, s.pool, err = host.Reader{Master: s.master, Lists: true, Timeout: options.Timeout}.ReadPool(ctx)
	}
	problem, isProblem := errors.AsType[host.Problem](err)
	switch {
	case isProblem:
		s.Problems = slices.DeleteFunc(s.Problems, func(p host.Problem) bool { return p == problem })
		s.Result = unread(problem)
		s.target = options.Target
		s.target.PHP = s.master.PHP
	case err != nil:
		return err
	default:
		s.take(reading)
		s.target = reading.Complete(options.Target)
	}
	return s.loadFiles(options.INIs)
}

func unread(problem host.Problem) verdict.Result {
	return verdict.Result{
		State: verdict.Unknown, Text: "Unknown: the caches could not be read.", Cures: []string{Sentence(problem)},
		LowerBounds: []string{}, Changes: []verdict.Change{}, Remarks: []string{}, Needs: []tune.Need{},
	}
}

// Sentence gives a problem with a capital letter and a full stop.
func Sentence(problem host.Problem) string {
	text := problem.Error()
	return strings.ToUpper(text[:1]) + text[1:] + "."
}

// take keeps a reading, and for the report its figures without the long lists.
func (s *Server) take(reading *live.Status) {
	s.reading, s.PHP, s.Address = reading, reading.Target.PHP.String(), reading.Address
	s.ranOut = reading.Exhausted()
	if reading.OPcache != nil {
		figures := *reading.OPcache
		figures.Scripts = nil
		s.OPcache = &figures
	}
	if reading.APCu != nil {
		figures := *reading.APCu
		figures.List = nil
		s.APCu = &figures
	}
}

func (s *Server) loadFiles(inis []string) error {
	switch {
	case len(inis) > 0:
		installation, err := discover.One(inis, discover.Options{Given: s.target})
		if err != nil {
			return fmt.Errorf("--ini: %w", err)
		}
		s.files = installation.Config
	case s.master != nil && len(s.master.Pools) > 0:
		s.loadMastersFiles()
	default:
		return nil
	}
	for _, source := range s.files.Sources {
		if source.Layer == directives.LayerMainFile || source.Layer == directives.LayerScanDir {
			s.IniFiles = append(s.IniFiles, source.Path)
		}
	}
	return nil
}

func (s *Server) judge(ctx context.Context, options Options, all []*Server) error {
	if s.reading != nil {
		limits := s.limits(all)
		in := verdict.Input{Reading: s.reading, Simulator: s.simulator, Config: s.files, Target: options.Target, Sites: s.knownSites(), Options: options.Advice}
		if len(limits) > 0 {
			in.Budget = budget(limits, s.reading)
		}
		result, err := verdict.Judge(ctx, in)
		if err != nil {
			return err
		}
		s.Result = result
		s.Limit = s.tightest(limits)
		s.placeChanges(options)
		if s.simulator != nil {
			s.Charts = &s.Result
		}
	}
	s.Findings = words.List(s.findings(options))
	s.Sites = s.allSites()
	return nil
}
