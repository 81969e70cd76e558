package record

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"

	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate/workload"
)

const (
	// compileSettings keep the compiler's notices, and the machine's limits, out of a measurement.
	compileSettings = "display_errors=0\nlog_errors=0\nmemory_limit=-1\nauto_append_file=\n"
	withoutStrings  = "opcache.interned_strings_buffer=0\n"
	withTracingJIT  = "opcache.jit=tracing\nopcache.jit_buffer_size=16M\n"
)

// compiled is what a fresh cache showed after files were compiled into it in order. No file is run.
type compiled struct {
	empty  *live.Status
	growth []growth // by file
	sizes  map[string]int64
}

// growth is what one file added to the interned strings and to the used memory.
type growth struct{ interned, used int64 }

func (e Engine) compile(ctx context.Context, files []workload.File, settings string) (*compiled, error) {
	server, err := e.start(ctx, compileSettings+settings)
	if err != nil {
		return nil, err
	}
	defer server.stop()
	empty, err := server.status(ctx)
	if err != nil {
		return nil, err
	}
	result := &compiled{empty: empty, growth: make([]growth, len(files)), sizes: map[string]int64{}}
	// A request for each file, since two files may declare the same function.
	request := fastcgi.Page{Docroot: server.dir, Script: "/" + compileFile}.Request()
	for i, file := range files {
		request.Params["APCTUNE_FILE"] = file.Path
		response, err := server.client.Do(ctx, request)
		if err != nil {
			return nil, err
		}
		_, figures, _ := bytes.Cut(response.Body, []byte("\napctune-growth:"))
		_, _ = fmt.Sscan(string(figures), &result.growth[i].interned, &result.growth[i].used) // none if the file does not compile
	}
	filled, err := server.status(ctx)
	if err != nil {
		return nil, err
	}
	for _, script := range filled.OPcache.Scripts {
		result.sizes[script.Path] = script.Bytes
	}
	return result, nil
}

// keyBytes is the size of a slot of the key table, which differs between builds of one version.
func (c *compiled) keyBytes() int64 {
	cache := c.empty.OPcache
	return (cache.UsedBytes - cache.InternedBytes) / max(cache.MaxKeys, 1)
}

// takeSizes fills in what each file takes: itself, in the interned buffer, without that buffer, and for the JIT.
func (b *builder) takeSizes(ctx context.Context, engine Engine, ample *compiled) error {
	bare, err := engine.compile(ctx, b.Files, withoutStrings)
	if err != nil {
		return err
	}
	cache := ample.empty.OPcache
	b.Header.InternedBase, b.Header.KeyBytes = cache.InternedUsedBytes-cache.InternedIndex(), ample.keyBytes()
	for i := range b.Files {
		file := &b.Files[i]
		if ample.sizes[file.Path] > 0 {
			file.CachedBytes, file.InternedBytes, file.UninternedBytes = ample.sizes[file.Path], ample.growth[i].interned, bare.sizes[file.Path]
		}
	}
	if ample.empty.Target.PHP.AtLeast("8.0") {
		b.takeJIT(ctx, engine, ample)
	}
	return ctx.Err()
}

// takeJIT measures what the tracing JIT adds to each file. Where the JIT cannot run, the model uses the usual share.
func (b *builder) takeJIT(ctx context.Context, engine Engine, ample *compiled) {
	jit, err := engine.compile(ctx, b.Files, withTracingJIT)
	if err != nil || jit.empty.OPcache.JITBytes == 0 {
		return
	}
	for i := range b.Files {
		if extra := jit.growth[i].used - ample.growth[i].used; extra > 0 && ample.sizes[b.Files[i].Path] > 0 {
			b.Files[i].JITBytes = extra
		}
	}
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
		total += script.Bytes + layout.ScriptPadding
	}
	return total
}
