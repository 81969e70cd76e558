// Package directives knows every setting of PHP's caches, and works out which values are in force.
package directives

import "github.com/apctune/apctune/ini"

// SAPI is the way PHP is run.
type SAPI string

// The SAPIs that a target can name.
const (
	FPM     SAPI = "fpm"
	FastCGI SAPI = "fastcgi"
	CGI     SAPI = "cgi"
	Apache  SAPI = "apache"
	CLI     SAPI = "cli"
	// FrankenPHP runs PHP in the threads of one web server process.
	FrankenPHP SAPI = "frankenphp"
	// LiteSpeed is lsphp, behind LiteSpeed or OpenLiteSpeed.
	LiteSpeed SAPI = "litespeed"
	// Worker is a command-line process that stays alive for many requests or jobs: RoadRunner, Swoole, Octane, a queue.
	Worker SAPI = "worker"
)

// SAPIs lists every SAPI that a target can name.
func SAPIs() []SAPI { return []SAPI{FPM, FastCGI, CGI, Apache, CLI, FrankenPHP, LiteSpeed, Worker} }

// CommandLine reports whether the SAPI is PHP's command-line program. There each process has caches of its own, and
// they are off unless opcache.enable_cli or apc.enable_cli is set.
func (s SAPI) CommandLine() bool { return s == CLI || s == Worker }

// Platform is the kind of machine that PHP runs on, as far as the caches differ by it.
type Platform string

// The platforms that a target can name. AMD64 and ARM64 mean Linux or another Unix on that processor.
const (
	AMD64   Platform = "amd64"
	ARM64   Platform = "arm64"
	Windows Platform = "windows"
)

// Platforms lists every platform that a target can name.
func Platforms() []Platform { return []Platform{AMD64, ARM64, Windows} }

// Env is what an installation is for.
type Env string

// The environments that a target can name.
const (
	Production  Env = "production"
	Development Env = "development"
)

// Deploy is the way new code reaches the server.
type Deploy string

// The ways to deploy that a target can name.
const (
	Symlink   Deploy = "symlink"
	InPlace   Deploy = "in-place"
	Container Deploy = "container"
)

// Target is the installation that settings are judged for. A zero field is not known.
type Target struct {
	PHP    Version `json:"php"`
	APC    Version `json:"apc"` // legacy APC; never set together with APCu
	APCu   Version `json:"apcu"`
	SAPI   SAPI    `json:"sapi"`
	Env    Env     `json:"env"`
	App    string  `json:"app"`
	Deploy Deploy  `json:"deploy"`

	Platform Platform `json:"platform"`

	// Vars gives the values of ${NAME}. The process's own environment is never used.
	Vars map[string]string `json:"-"`
}

// Field gives a field's value by its JSON name, or "" if it is not set.
func (t Target) Field(name string) string {
	switch name {
	case "php":
		return t.PHP.String()
	case "apc":
		return t.APC.String()
	case "apcu":
		return t.APCu.String()
	case "sapi":
		return string(t.SAPI)
	case "env":
		return string(t.Env)
	case "app":
		return t.App
	case "deploy":
		return string(t.Deploy)
	case "platform":
		return string(t.Platform)
	}
	return ""
}

// Syntax gives the options with which the target's PHP reads a file.
func (t Target) Syntax() ini.Options {
	php := t.Completed().PHP
	return ini.Options{PHP: 100*php.major + php.minor}
}
