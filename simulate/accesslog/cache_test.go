package accesslog

import (
	"strings"
	"testing"
)

// places are the ways that logs carry a cache's status, with @ where it stands.
var places = []struct{ line, format string }{
	{line: clf + ` "-" "Mozilla/5.0 (X11)" @`},
	{line: clf + ` "-" "Mozilla/5.0 (X11)" "@" 0.003`},
	{line: clf + ` [@] "-" "curl"`},
	{line: clf + ` rt=0.1 cs="@" ut=-`},
	{line: "@ " + clf},
	{line: `192.0.2.1 0.1 @ [05/Mar/2024:10:00:01 +0000] example.com "GET / HTTP/1.1" 200 1`},
	{line: `192.0.2.1 - - [05/Mar/2024:10:00:01 +0000] @ "GET / HTTP/1.1" 200 1`},
	{line: `192.0.2.1 - - [05/Mar/2024:10:00:01 +0000] "GET / HTTP/1.1" @ 200 1`},
	{line: `2024-03-05T10:00:01Z|@|GET / HTTP/1.1|200`},
	{line: `"2024-03-05 10:00:01","GET","/","200","@"`},
	{line: `time=2024-03-05T10:00:01Z path=/ status=200 edge="@"`},
	{line: "time:2024-03-05T10:00:01Z\turi:/\tstatus:200\tvarnish:@"},
	{line: "#Fields: date time cs-uri-stem sc-status x-result\n2024-03-05\t10:00:01\t/\t200\t@"},
	{line: `{"time":"2024-03-05T10:00:01Z","uri":"/","status":200,"cache":"MISS","handling":"@"}`},
	{line: `{"time":"2024-03-05T10:00:01Z","uri":"/","status":200,"cdn_status":"@"}`},
	{line: `{"time":"2024-03-05T10:00:01Z","uri":"/","status":200,"upstream":{"cache_status":"@"}}`},
	{line: `{"ts":1709632801.5,"request":{"uri":"/"},"status":200,"resp_headers":{"X-Cache":["@"]}}`},
	{line: `1709632801.5~/~200~@`, format: `$msec~$uri~$status~$my_cache`},
}

func isCached(t *testing.T, line, format string) bool {
	t.Helper()
	log := read(t, line, format)
	if len(log.Keys) != 1 || !strings.Contains(log.Keys[0], " 200 ") {
		t.Fatalf("%s\n gave %q", line, log.Keys)
	}
	return strings.HasSuffix(log.Keys[0], " cached")
}

func TestAHitCountsWhereverItStands(t *testing.T) {
	for word, hit := range map[string]bool{
		"HIT": true, "hit": true, "Hit": true, "STALE": true, "UPDATING": true, "TCP_MEM_HIT": true, "TCP_HIT:NONE": true,
		"HIT-CLUSTER": true, "MISS, HIT": true, "Hit from cloudfront": true, "cache hit": true, "Souin; hit; ttl=9": true,
		"cache=HIT": true, "cache_hit=1": true, "HIT:3": true,
		"-": false, "MISS": false, "miss": false, "BYPASS": false, "EXPIRED": false, "REVALIDATED": false, "RefreshHit": false,
		"TCP_REFRESH_HIT": false, "hit-for-pass": false, "hitmiss": false, "MISS, MISS": false, "cache_hit=0": false, "hit=false": false,
	} {
		for _, place := range places {
			if line := strings.Replace(place.line, "@", word, 1); isCached(t, line, place.format) != hit {
				t.Errorf("%s\n is a hit: %v", line, !hit)
			}
		}
	}
}

func TestOtherTextIsNoHit(t *testing.T) {
	const start = `{"time":"2024-03-05T10:00:01Z","uri":"/","status":200,`
	for _, line := range []string{
		clf + ` "https://example.com/?q=hit,HIT" "facebookexternalhit/1.1"`,
		clf + ` "-" "Stale Link Checker, the HIT of the year"`,
		clf + ` "-" "Mozilla/5.0 (compatible; HIT; 1.0)" user=hit https://example.com/?q=hit`,
		"hit.example.com " + strings.Replace(clf, "b=1", "cache=HIT", 1),
		`[05/Mar/2024:10:00:01 +0000] 200 - GET https hit.example.com "/hit?a=hit" [Client 192.0.2.1]`,
		`2024-03-05T10:00:01Z GET /?a=hit 200`,
		start + `"args":"q=hit","http_user_agent":"hit","remote_user":"stale"}`,
		start + `"cacheLookup":true,"cacheHit":false,"cache_hits":0}`,
		start + `"resp_headers":{"X-Drupal-Cache":["HIT"],"Cache-Control":["stale-if-error=9"]}}`,
	} {
		if isCached(t, line, "") {
			t.Errorf("%s\n is taken for a hit", line)
		}
	}
}
