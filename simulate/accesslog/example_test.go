package accesslog_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/apctune/apctune/simulate/accesslog"
)

func ExampleRead() {
	const text = `192.0.2.1 - - [05/Mar/2024:10:00:01 +0000] "GET /style.css HTTP/1.1" 200 512
{"time":"2024-03-05T10:00:02Z","request_uri":"/index.php?p=1","status":404}
`
	log, err := accesslog.Read(context.Background(), strings.NewReader(text), accesslog.Options{
		Key: func(dst []byte, entry *accesslog.Entry) []byte {
			if entry.Static() {
				return dst
			}
			return entry.AppendURL(dst)
		},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	for request := range log.Requests() {
		fmt.Println(request.Time, log.Keys[request.Key], request.Status)
	}
	// Output: 1709632802 /index.php?p=1 404
}
