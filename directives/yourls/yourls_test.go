package yourls

import (
	"testing"

	"github.com/apctune/apctune/ini/defines"
)

func TestRead(t *testing.T) {
	c := Read(defines.Parse([]byte(`<?php
		define('YOURLS_SITE', 'x');
		define('YAPC_WRITE_CACHE_TIMEOUT', '60');
		define('YAPC_MAX_CLICKS', getenv('N'));
		define('YAPC_API_USER', false);`)))
	for setting, want := range map[Setting]struct {
		n     float64
		known bool
		name  string
	}{
		WriteTimeout: {60, true, "YAPC_WRITE_CACHE_TIMEOUT"},
		MaxClicks:    {30, false, "YAPC_MAX_CLICKS"},
		MaxLoad:      {0.7, true, "YAPC_MAX_LOAD"},
	} {
		if n, known := c.Number(setting); n != want.n || known != want.known || c.Name(setting) != want.name {
			t.Errorf("%s: got %v, %v, %s; want %+v", setting, n, known, c.Name(setting), want)
		}
	}
	if len(c.Defined()) != 3 || !c.APIDisabled() || !c.Buffers() {
		t.Errorf("got %+v", c)
	}
}

func TestWithRefusesWhatThePluginCannotUse(t *testing.T) {
	for name, text := range map[string]string{"APC_CACHE_TIMEOUT": "1", string(MaxClicks): "many", string(MaxLoad): "-1", string(WriteTimeout): ""} {
		if _, err := (Config{}).With(name, text); err == nil {
			t.Errorf("%s=%s was accepted", name, text)
		}
	}
}
