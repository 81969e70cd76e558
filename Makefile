GOLANGCI_LINT = github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build test lint api docs integration release

# The static binary, as ./apctune.
build:
	go build ./...
	CGO_ENABLED=0 go build -o apctune ./cmd/apctune

# Needs only Go. Tests on real PHP skip where it is absent.
test:
	go test ./...

lint:
	go vet -tags integration,manpages ./...
	go run $(GOLANGCI_LINT) run ./...

# Compares the exported Go API with each release.
api:
	.ci/check-api

# Renews the generated pages and pictures. The picture of the report needs Chromium.
docs:
	go test ./internal/present/page -run Reference -renew
	go test ./tui -run Picture -update
	go test -tags integration ./integration/report -run TestPicture -update

# Real servers and applications. .ci/run installs them.
integration:
	go test -tags integration -timeout 40m -p 1 ./integration/... ./simulate/apc

# Archives and packages, in dist/. For example: make release VERSION=1.0.0
release:
	packaging/release $(VERSION)
