package directives

import "testing"

func TestVersionOrder(t *testing.T) {
	ascending := []string{"3.1.3", "3.1.3p1", "3.1.4", "3.1.13", "8.2.37", "8.2", "8.3.0"}
	for i, text := range ascending {
		v := MustParseVersion(text)
		if v.String() != text {
			t.Errorf("%s prints as %s", text, v)
		}
		if i > 0 && v.Compare(MustParseVersion(ascending[i-1])) <= 0 {
			t.Errorf("%s is not after %s", text, ascending[i-1])
		}
	}
	if v := MustParseVersion("8.2.0"); !v.AtLeast("8.2") || !v.AtMost("8.2") || v.AtLeast("8.2.1") || v.AtMost("8.1") {
		t.Error("a two-part bound must cover exactly its line")
	}
}

func TestBadVersionsAreRefused(t *testing.T) {
	for _, text := range []string{"", "8", "8.x", "8.2.", "8.2p1", "0.1", "1.2.3.4", "-8.2", "php8.2"} {
		if v, err := ParseVersion(text); err == nil {
			t.Errorf("%q is taken as %s", text, v)
		}
	}
}
