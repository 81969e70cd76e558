# An image with nothing but the static binary:
#   docker build -t apctune .
#   docker run --rm -v "$PWD:/project:ro" apctune lint
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -buildvcs=false -trimpath -ldflags "-s -w" -o /out/apctune ./cmd/apctune \
    && packaging/licences > /out/THIRD-PARTY-LICENSES \
    && cp LICENSE /out

FROM scratch
COPY --from=build /out/ /
# For --url with https.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
USER 65534:65534
WORKDIR /project
ENTRYPOINT ["/apctune"]
