#!/usr/bin/env bash
# The 3x2x2 tensors of a pinhole and a two-slit camera: from their map to their polytope and
# polynomial, on a server of its own. Needs curl and jq. NEWTON_ORACLE names a built program.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${NEWTON_ORACLE:-}" ]; then
    cargo build --release
    NEWTON_ORACLE=${CARGO_TARGET_DIR:-target}/release/newton-oracle
fi
scratch=$(mktemp -d)
"$NEWTON_ORACLE" serve --listen 127.0.0.1:0 --database "$scratch/db" --log info 2>"$scratch/log" &
server=$!
trap 'kill "$server"; wait "$server"; rm -rf "$scratch"' EXIT
until url=$(grep -so 'http://[0-9.:]*' "$scratch/log"); do
    kill -0 "$server" || { cat "$scratch/log" >&2; exit 1; }
    sleep 0.05
done

post() {
    curl -sS --noproxy '*' --fail-with-body -o "$scratch/reply" \
        -H 'Content-Type: application/json' -d "$2" "$url/v1/$1?wait=600" ||
        { cat "$scratch/reply" >&2; exit 1; }
}
show() { jq -r "$1" "$scratch/reply"; }

post hypersurfaces @examples/vision-tensor.json
show '"degree \(.degree)"'
id=$(show .id)

# Entry (i, j, k) of the tensor is coordinate 4i + 2j + k. S3 acts on i, and S2 on each of j and k.
post "hypersurfaces/$id/polytope" '{"symmetries": [
    [4, 5, 6, 7, 8, 9, 10, 11, 0, 1, 2, 3], [4, 5, 6, 7, 0, 1, 2, 3, 8, 9, 10, 11],
    [2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9], [1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10]]}'
show '.result | "dimension \(.dimension)",
    "\(.vertices | length) vertices in \(.vertex_orbits | length) orbits",
    "\(.facets | length) facets in \(.facet_orbits | length) orbits",
    "\(.lattice_point_count) lattice points"'

post "hypersurfaces/$id/polynomial" '{}'
show '.result | "\(.terms | length) terms, exact: \(.exact)", .text'
