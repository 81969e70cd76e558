package record

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"os"
	"strconv"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate/workload"
)

// compiled is what a fresh cache showed after files were compiled into it in order. No file is run.
type compiled struct {
	php          string
	internedBase int64
	interned     []int64 // by file
	sizes        map[string]int64
}

func (e Engine) compile(ctx context.Context, files []workload.File, settings string) (*compiled, error) {
	server, err := e.start(ctx, settings)
	if err != nil {
		return nil, err
	}
	defer server.stop()
	status, err := server.status(ctx)
	if err != nil {
		return nil, err
	}
	result := &compiled{php: status.Target.PHP.String(), internedBase: status.OPcache.InternedUsedBytes - status.OPcache.InternedIndex()}
	// A request for each file, since two files may declare the same function.
	request := fastcgi.Page{Docroot: server.dir, Script: "/" + compileFile}.Request()
	for _, file := range files {
		request.Params["APCTUNE_FILE"] = file.Path
		response, err := server.client.Do(ctx, request)
		if err != nil {
			return nil, err
		}
		growth, _ := strconv.ParseInt(response.Header.Get("Interned-Bytes"), 10, 64) // absent if the file does not compile
		result.interned = append(result.interned, growth)
	}
	if status, err = server.status(ctx); err != nil {
		return nil, err
	}
	result.sizes = map[string]int64{}
	for _, script := range status.OPcache.Scripts {
		result.sizes[script.Path] = script.Bytes
	}
	return result, nil
}

// takeStrings fills in what each file adds to the interned buffer, and what it takes when there is none.
func (b *builder) takeStrings(ctx context.Context, engine Engine, ample *compiled) error {
	bare, err := engine.compile(ctx, b.Files, "opcache.interned_strings_buffer=0\n")
	if err != nil {
		return err
	}
	b.Header.InternedBase = ample.internedBase
	for i := range b.Files {
		if file := &b.Files[i]; ample.sizes[file.Path] > 0 {
			file.CachedBytes, file.InternedBytes, file.UninternedBytes = ample.sizes[file.Path], ample.interned[i], bare.sizes[file.Path]
		}
	}
	return nil
}

// readSource fills in a file's size and content hash, if it can be read.
func readSource(file *workload.File) {
	if source, err := os.ReadFile(file.Path); err == nil {
		sum := sha256.Sum256(source)
		file.SourceBytes, file.Content = int64(len(source)), hex.EncodeToString(sum[:8])
	}
}

// scriptBytes is the memory that scripts take by themselves.
func scriptBytes(scripts []live.Script) (total int64) {
	for _, script := range scripts {
		total += script.Bytes + live.ScriptPadding
	}
	return total
}
