package directives

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/ini"
)

// Outcome says in words what becomes of an assignment in a configuration.
func (c *Config) Outcome(a *Assignment) string {
	switch a.Fate {
	case Overridden:
		return fmt.Sprintf("overridden by %s:%d", a.By.Source.Path, a.By.NamePlace().Line())
	case Lost:
		if a.Fault.Kind == ini.UTF16 {
			return "not read, because the file is in UTF-16"
		}
		return fmt.Sprintf("not read, because of the error on line %d", a.Fault.Line())
	case Ignored:
		return c.whyIgnored(a)
	}
	return "in force"
}

func (c *Config) whyIgnored(a *Assignment) string {
	switch a.Reason {
	case NoValue:
		return "the line has no ="
	case WrongSyntax:
		return "php_value and php_flag do not work in an ini file"
	case NoSuchDirective:
		return c.whyNoDirective(a.Name)
	case ValueRejected:
		return a.Reading.Why
	case TooLate:
		return "used only as PHP starts, so it must be set in php.ini or conf.d"
	case CannotEnable:
		if a.Name == "opcache.jit" {
			return "PHP starts with opcache.jit=disable, so the JIT cannot be switched on later"
		}
		return "after PHP has started, the cache can only be switched off"
	case SystemOnly:
		if a.Layer == LayerApache {
			return "needs php_admin_value or php_admin_flag"
		}
		return fmt.Sprintf("%s may not set it", a.Layer)
	case WrongSAPI:
		return fmt.Sprintf("PHP that runs as %s does not read %s", c.Target.SAPI, a.Layer.inWords())
	case FileNotRead:
		return a.Source.NotRead
	case ModuleAbsent:
		return fmt.Sprintf("<IfModule %s> is false for this PHP", strings.Join(a.Node.Modules, " "))
	}
	if a.Node.NotInherited {
		return "the block that runs PHP has fastcgi_param lines of its own, so it inherits none"
	}
	return "a later fastcgi_param " + a.Node.Verb + " replaces this one"
}

func (c *Config) whyNoDirective(name string) string {
	if history := History(name); len(history) > 0 {
		family := history[0].Family
		if family == APC || family == APCu {
			family = APCu
			if c.Target.APCu.IsZero() {
				family = APC
			}
		}
		return fmt.Sprintf("not a setting of %s %s", family.Product(), family.Version(c.Target))
	}
	if meant := Suggest(name, c.Target); meant != "" {
		return "no such setting; did you mean " + meant + "?"
	}
	return "no such setting"
}

// inWords names what a layer holds, for a sentence.
func (l Layer) inWords() string {
	switch l {
	case LayerPool:
		return "FPM's pool files"
	case LayerNginx:
		return "PHP_VALUE or PHP_ADMIN_VALUE from the web server"
	case LayerSection:
		return "[PATH=] or [HOST=] sections"
	case LayerApache:
		return "Apache's php_value lines"
	}
	return string(l)
}
