FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=devel
RUN CGO_ENABLED=0 go build -ldflags "-s -w -X github.com/plantward/plantward/internal/cli.version=$VERSION" -o /out/plantward .

FROM scratch
COPY --from=build /out/plantward /plantward
USER 65532:65532
ENTRYPOINT ["/plantward"]
CMD ["controller"]
