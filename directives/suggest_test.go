package directives

import "testing"

func TestSuggest(t *testing.T) {
	for name, want := range map[string]string{
		"opcache.memory_consumtion":    "opcache.memory_consumption",
		"apcu.shm_size":                "apc.shm_size",
		"opcache.revalidate_frequency": "opcache.revalidate_freq",
		"opcache.memory":               "opcache.memory_consumption",
		"opcache.neabel":               "opcache.enable",
		"pocache.enable":               "opcache.enable",
		"opcache.max":                  "",
		"opcache.enable_everything":    "",
	} {
		if got := Suggest(name, Target{}.Completed()); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
