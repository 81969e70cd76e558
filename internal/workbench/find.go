package workbench

import (
	"context"
	"errors"

	"github.com/apctune/apctune/internal/advise/check"
)

// FindServers gives the inputs for this machine's servers, the one in the worst state first. If there is none to read,
// it gives the inputs back with the reason.
func FindServers(ctx context.Context, given Inputs) Inputs {
	found, err := check.Find(ctx)
	if err == nil && len(found) == 0 {
		err = errors.New("no PHP-FPM is running here, or this user cannot see it")
	}
	if err != nil {
		given.NoServer = err
		return given
	}
	all := make([]Inputs, len(found))
	for i, server := range found {
		in := given
		in.Name, in.Server, in.Files, in.Sites = server.Name, server.Source, server.Files, server.Sites
		in.Inputs.Sites = server.Traffic.Sites
		all[i] = in
	}
	all[0].Others = all[1:]
	return all[0]
}
