package record

import (
	"slices"
	"strings"
)

// A trace keeps of a URL only what chooses the code that runs, and has * for the rest. The recorder must do that
// before it writes, so php/url.php repeats these rules, and a test holds the two equal.

// routeParameters are the parameters whose value chooses a route in common applications. No other value is kept.
var routeParameters = []string{
	"act", "action", "cmd", "controller", "do", "feed", "format", "layout", "list", "meta", "method", "mod", "mode", "module",
	"only", "op", "option", "page", "post_type", "prop", "r", "rest_route", "route", "tab", "task", "taxonomy", "type", "view", "wc-ajax",
}

// secretWords announce a secret in a path. What follows one of them is left out, however harmless it looks.
var secretWords = []string{
	"activate", "activation", "auth", "confirm", "confirmation", "invitation", "invite", "key", "login", "magic", "otp", "password",
	"reset", "secret", "session", "share", "signature", "token", "tokens", "unsubscribe", "verification", "verify",
}

const (
	maxURLBytes  = 2000
	maxTextBytes = 64 // of a path segment or a parameter's name

	lowerLetters = "abcdefghijklmnopqrstuvwxyz"
	upperLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

// redact leaves out of a URL what could be a token, an address or a visitor's input. The script's own name, if it is
// known, stays as it is.
func redact(url, script string) string {
	if len(url) > maxURLBytes {
		url = url[:maxURLBytes] + "%" // which makes the part that was cut no word
	}
	path, query, _ := strings.Cut(url, "?")
	if !strings.HasPrefix(path+"/", script+"/") {
		script = ""
	}
	path = script + redactPath(path[len(script):])
	var parameters []string
	for pair := range strings.SplitSeq(query, "&") {
		if pair != "" {
			parameters = append(parameters, redactParameter(pair))
		}
	}
	if len(parameters) == 0 {
		return path
	}
	return path + "?" + strings.Join(parameters, "&")
}

func redactPath(path string) string {
	segments := strings.Split(path, "/")
	afterSecretWord := false
	for i, segment := range segments {
		isSecretWord := hasSecretWord(segment)
		if segment != "" && (!isPlain(segment) || afterSecretWord && !isSecretWord) {
			segments[i] = "*"
		}
		afterSecretWord = afterSecretWord || isSecretWord
	}
	return strings.Join(segments, "/")
}

var (
	slashDecoder = strings.NewReplacer("%2F", "/", "%2f", "/")
	wordBreaks   = strings.NewReplacer("%3A", " ", "%3a", " ", "%5B", " ", "%5b", " ", "%5D", " ", "%5d", " ",
		"-", " ", "_", " ", ".", " ", ":", " ", "[", " ", "]", " ")
)

func redactParameter(pair string) string {
	name, value, _ := strings.Cut(pair, "=")
	if !isPlain(name) {
		return "*"
	}
	if value == "" {
		return pair
	}
	// MediaWiki's special pages are programs of their own.
	choosesRoute := slices.Contains(routeParameters, strings.ToLower(name)) || name == "title" && strings.HasPrefix(value, "Special")
	decoded := slashDecoder.Replace(value)
	if choosesRoute && redactPath(decoded) == decoded {
		return pair
	}
	return name + "=*"
}

func wordsOf(text string) []string { return strings.Split(wordBreaks.Replace(text), " ") }

func hasSecretWord(segment string) bool {
	isSecret := func(word string) bool { return slices.Contains(secretWords, word) }
	return isPlain(segment) && slices.ContainsFunc(wordsOf(strings.ToLower(segment)), isSecret)
}

// isPlain reports whether text is made of words, of which one may be a small number or end in one, as in "rss2".
// Tokens, e-mail and IP addresses, telephone numbers and anything percent-encoded are not.
func isPlain(text string) bool {
	if len(text) > maxTextBytes {
		return false
	}
	withDigits := 0
	for _, word := range wordsOf(text) {
		letters := strings.TrimRight(word, "0123456789")
		digits := len(word) - len(letters)
		if digits > 0 {
			withDigits++
		}
		if digits > 4 || digits > 2 && letters != "" || !isWord(letters) {
			return false
		}
	}
	return withDigits <= 1
}

// isWord accepts an abbreviation in capitals, and lower-case or camel-case letters that can be pronounced.
func isWord(letters string) bool {
	const longestAbbreviation, shortestHex, longestHump, longestWord, mostConsonants = 4, 8, 15, 24, 4
	if leading(letters, upperLetters) == len(letters) {
		return len(letters) <= longestAbbreviation
	}
	if len(letters) >= shortestHex && leading(letters, "abcdef") == len(letters) {
		return false
	}
	for rest := letters; rest != ""; {
		capital := leading(rest[:1], upperLetters)
		hump := rest[:capital+leading(rest[capital:], lowerLetters)]
		// Random letters of both cases make short humps. So do "isNew" and "pageId", which are allowed.
		tooShort := len(hump) < 3 && hump != letters && capital == 1 && rest != "Id"
		if hump == "" || len(hump) > longestHump || tooShort || consonantsInARow(hump) > mostConsonants {
			return false
		}
		rest = rest[len(hump):]
	}
	return len(letters) <= longestWord
}

// leading counts the bytes at the start of text that are in set.
func leading(text, set string) int { return len(text) - len(strings.TrimLeft(text, set)) }

func consonantsInARow(letters string) (most int) {
	for run := range strings.FieldsFuncSeq(letters, func(r rune) bool { return strings.ContainsRune("aeiouyAEIOUY", r) }) {
		most = max(most, len(run))
	}
	return most
}
