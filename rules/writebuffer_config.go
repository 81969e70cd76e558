package rules

import (
	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/ini/defines"
)

// pluginConfig is a config.php that sets up the YOURLS write buffer.
type pluginConfig struct {
	yourls.Config
	all    []defines.Constant
	source *directives.Source
}

func (p *pass) pluginConfigs() []pluginConfig {
	var configs []pluginConfig
	for _, file := range p.in.PHPConfigs {
		constants := defines.Parse([]byte(file.Text))
		if config := yourls.Read(constants); len(config.Defined()) > 0 {
			configs = append(configs, pluginConfig{config, constants, textSource(file)})
		}
	}
	return configs
}

func (c pluginConfig) defines(setting yourls.Setting) bool {
	_, defined := c.Constant(setting)
	return defined
}

// isZero reports whether a limit is certainly turned off.
func (c pluginConfig) isZero(setting yourls.Setting) bool {
	n, known := c.Number(setting)
	return known && n == 0
}

// onConstant reports on a setting's value if the file defines it, and else on that of a related one.
func (p *pass) onConstant(c pluginConfig, setting, related yourls.Setting, message, advice string) *Finding {
	constant, defined := c.Constant(setting)
	if !defined {
		constant, _ = c.Constant(related)
	}
	return p.report(placeIn(c.source, constant.Start, constant.End), c.Name(setting), message, advice)
}

// pluginExample is an example whose one file is a config.php.
func pluginExample(code string) Example { return Example{Text: "-- config.php --\n<?php\n" + code} }
