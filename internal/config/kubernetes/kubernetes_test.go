package kubernetes

import (
	"testing"

	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

const manifests = `
-- k8s/config.yaml --
apiVersion: v1
kind: ConfigMap
metadata: {name: php}
data:
  cache: |
    opcache.memory_consumption=1G
  www.conf: "[www]\nphp_value[apc.ttl] = 5\n"
  start.sh: |
    echo opcache.enable=0
-- k8s/web.yaml --
apiVersion: apps/v1
kind: Deployment
spec:
  template:
    spec:
      containers:
        - name: app
          image: php:8.3-fpm
          args: [-d, opcache.jit=off]
          volumeMounts:
            - {name: ini, mountPath: /usr/local/etc/php/conf.d/zz.ini, subPath: cache}
      volumes:
        - {name: ini, configMap: {name: php}}
`

func TestAContainerGetsWhatItMounts(t *testing.T) {
	sourcetest.Check(t, manifests, `
k8s/web.yaml (app) 8.3 fpm
  k8s/config.yaml:6:32 conf.d opcache.memory_consumption=1G
  k8s/web.yaml:9:34 -d opcache.jit=
k8s/config.yaml (www.conf)
  k8s/config.yaml:7:42 pool apc.ttl=5
`, Read)
}

const helmChart = `
-- chart/Chart.yaml --
name: shop
-- chart/values.yaml --
php:
  memory: 256
  extra: |
    apc.ttl=7200
phpConfigs:
  more.ini: |-
    apc.gc_ttl=1h
-- chart/values-prod.yaml --
php: {memory: 1G}
-- chart/templates/config.yaml --
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "shop.name" . }}-php
  labels:
    {{- include "shop.labels" . | nindent 4 }}
data:
  php.ini: |
    opcache.memory_consumption={{ .Values.php.memory }}
    {{- if .Values.php.jit }}
    opcache.jit={{ .Values.php.jit | default "tracing" }}
    {{- end }}
    {{- .Values.php.extra | nindent 4 }}
`

func TestHelm(t *testing.T) {
	sourcetest.Check(t, helmChart, `
chart/templates/config.yaml (php.ini)
  chart/values.yaml:2:11 php.ini opcache.memory_consumption=256
  chart/templates/config.yaml:11:47 php.ini opcache.jit=tracing ?
  chart/values.yaml:4:13 php.ini apc.ttl=7200
chart/templates/config.yaml (php.ini) with chart/values-prod.yaml production
  chart/values-prod.yaml:1:15 php.ini opcache.memory_consumption=1G
  chart/templates/config.yaml:11:47 php.ini opcache.jit=tracing ?
  chart/values.yaml:4:13 php.ini apc.ttl=7200
chart/values.yaml (phpConfigs.more.ini)
  chart/values.yaml:7:16 conf.d apc.gc_ttl=1h
`, Read, ReadValues)
}

func TestBadYAMLGetsANote(t *testing.T) {
	sourcetest.Check(t, "-- a.yaml --\napiVersion: v1\nkind: ConfigMap\ndata:\n\ta.ini: apc.ttl=1\n", "note a.yaml:4\n", Read)
}

func FuzzRead(f *testing.F) { sourcetest.Fuzz(f, manifests+helmChart, Read, ReadValues) }
