package estimate

import (
	"context"
	"errors"

	"github.com/apctune/apctune/directives"
)

func openSource(context.Context, string, directives.Target) (basis, error) {
	return nil, errors.New("--docroot is not read yet; give --trace, or --log alone")
}
