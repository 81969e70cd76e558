package accesslog

import "bytes"

// saysHit looks for a cache's status among the fields of a text line, outside the request.
func saysHit(text []byte) bool {
	for at := 0; at < len(text); at++ {
		b := text[at]
		if b < 'A' && b != '"' { // figures and punctuation, which is most of what is not quoted
			continue
		}
		switch {
		case b == '"' && at+2 < len(text) && text[at+1] == '-' && text[at+2] == '"':
			at += 2
		case b == '"':
			value := text[at+1:]
			if end := closingQuote(value); end >= 0 {
				value = value[:end]
			}
			if len(value) >= len("hit") && isHit(value) {
				return true
			}
			at += len(value) + 1
		case isLetter(b):
			end := at + 1
			for end < len(text) && !separators[text[end]] {
				end++
			}
			if (at == 0 || separators[text[at-1]] || text[at-1] == '(') && isHitField(bytes.TrimSuffix(text[at:end], []byte(")"))) {
				return true
			}
			at = end - 1
		}
	}
	return false
}

// isHit reports whether a whole value is a cache's way of saying that it answered by itself. In a list of caches, as
// in "MISS, HIT" or "Souin; hit; ttl=9", one hit is enough.
func isHit(value []byte) bool {
	const longest = 80
	// A user agent or a referrer may hold any word.
	if len(value) > longest || bytes.IndexByte(value, '(') >= 0 || bytes.Contains(value, []byte("://")) {
		return false
	}
	for len(value) > 0 {
		end := 0
		for end < len(value) && value[end] != ',' && value[end] != ';' {
			end++
		}
		item, _, _ := bytes.Cut(bytes.TrimSpace(value[:end]), []byte(" from ")) // Hit from cloudfront
		if isHitField(item) {
			return true
		}
		value = value[min(end+1, len(value)):]
	}
	return false
}

// isHitField takes HIT, cache=HIT, cache_hit=1, HIT:3 and Squid's TCP_HIT/200.
func isHitField(text []byte) bool {
	at := 0
	for at < len(text) && text[at] != '=' && text[at] != ':' && text[at] != '/' {
		at++
	}
	name, value := text[:at], bytes.TrimSpace(text[min(at+1, len(text)):])
	switch {
	case at == len(text):
		return isHitWord(name)
	case text[at] == '/':
		return bytes.HasPrefix(name, []byte("TCP_")) && isHitWord(name)
	case isHitWord(name) || fieldNamed(name) == fieldCacheFlag:
		return isYes(value) || isHitWord(value) || bytes.HasPrefix(name, []byte("TCP_"))
	}
	return isHitWord(value) && fieldNamed(name) != fieldOtherText
}

// isHitWord leaves out revalidated and refreshed copies, and Varnish's hit-for-pass: for those the origin was asked.
func isHitWord(word []byte) bool {
	var buffer [32]byte
	if len(word) < len("hit") || len(word) > len(buffer) || !isLetter(word[0]) {
		return false
	}
	lower := buffer[:0]
	for _, b := range word {
		switch {
		case isLetter(b):
			lower = append(lower, b|0x20)
		case b != '_' && b != '-' && b != ' ':
			return false
		}
	}
	switch string(bytes.TrimPrefix(lower, []byte("tcp"))) {
	case "hit", "stale", "updating", "cachehit", "cached", // nginx, Varnish, Apache, LiteSpeed, Cloudflare
		"memhit", "imshit", "inmhit", "cfhit", "stalehit", "offlinehit", "negativehit", "remotehit", // Squid, Traffic Server, Akamai, Azure
		"hitstale", "hitcluster", "hitstalecluster", "hitwait", "hitclusterwait", "hitstaleclusterwait", "hitgrace", // Fastly
		"originshieldhit", "responsefromcache": // CloudFront, Google Cloud
		return true
	}
	return false
}

// isYes takes a flag that is set, or a count of hits above zero.
func isYes(value []byte) bool {
	return bytes.EqualFold(value, []byte("true")) || bytes.EqualFold(value, []byte("yes")) || number(value) > 0
}
