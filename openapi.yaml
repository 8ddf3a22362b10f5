openapi: 3.1.0
info:
  title: newton-oracle
  description: Tells which face of a hypersurface's Newton polytope a direction exposes. A direction exposes the face on which it is largest. Exact numbers go out as strings, and a complex number is `[re, im]`. Each POST stores a job and waits for it.
  license:
    name: MIT OR Apache-2.0
    identifier: MIT OR Apache-2.0
  version: 0.1.0
paths:
  /v1/hypersurfaces:
    get:
      tags:
      - hypersurfaces
      summary: List the hypersurfaces
      operationId: list_hypersurfaces
      parameters:
      - name: limit
        in: query
        description: The most items to give.
        required: false
        schema:
          type: integer
          format: int32
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/List_Hypersurface'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - hypersurfaces
      summary: Register a hypersurface
      description: |-
        Computes its witness set, or verifies an exported one. A body of any content type but JSON is a
        file as another program saved it, with the other fields in the query string.
      operationId: register_hypersurface
      parameters:
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A POST repeated with the same key gives the first one's resource.
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      - name: format
        in: query
        description: 'Only with a file: its format, such as `macaulay2` or `list`. By default its content decides.'
        required: false
        schema:
          type: string
      - name: eliminate
        in: query
        description: |-
          Only with a file: names separated by commas. `map`, `coordinates` and `variables` are such
          lists too, and any other field of the JSON request is given as JSON.
        required: false
        schema:
          type: string
      - name: name
        in: query
        description: Only with a file.
        required: false
        schema:
          type: string
      - name: seed
        in: query
        description: Only with a file.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HypersurfaceRequest'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '201':
          description: Done in time
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Hypersurface'
        '202':
          description: Not done yet
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Hypersurface'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/hypersurfaces/{id}:
    get:
      tags:
      - hypersurfaces
      summary: Get a hypersurface
      operationId: get_hypersurface
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The hypersurface, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Hypersurface'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      tags:
      - hypersurfaces
      summary: Delete a hypersurface
      description: Its queries and batches go with it, finished or not.
      operationId: delete_hypersurface
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '204':
          description: Deleted
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/hypersurfaces/{id}/witness-set:
    get:
      tags:
      - hypersurfaces
      summary: Export the witness set
      description: Any server imports it as the `witness_set` of a registration.
      operationId: export_witness_set
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The system, the line and the points
          content:
            application/json:
              schema:
                type: object
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/hypersurfaces/{id}/queries:
    get:
      tags:
      - queries
      summary: List the queries of a hypersurface
      description: Those of its batches are among them.
      operationId: list_queries
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: limit
        in: query
        description: The most items to give.
        required: false
        schema:
          type: integer
          format: int32
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/List_Query'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - queries
      summary: Ask which face a direction exposes
      operationId: ask_query
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A POST repeated with the same key gives the first one's resource.
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/QueryRequest'
        required: true
      responses:
        '201':
          description: Done in time
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Query'
        '202':
          description: Not done yet
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Query'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/queries/{id}:
    get:
      tags:
      - queries
      summary: Get a query with its summary
      operationId: get_query
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The query, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Query'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/queries/{id}/summary:
    get:
      tags:
      - queries
      summary: Get the summary as text for a person
      operationId: get_summary
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The summary
          content:
            text/plain:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/queries/{id}/paths:
    get:
      tags:
      - queries
      summary: Get the paths s(t)
      description: |-
        They are tracked again, which takes as long as the query did. Those of a deduced query are
        the paths of the query that it follows from.
      operationId: get_paths
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The paths
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Paths'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/queries/{id}/animation.svg:
    get:
      tags:
      - queries
      summary: Get the paths as an animated picture
      operationId: get_svg_animation
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The picture
          content:
            image/svg+xml:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/queries/{id}/animation.sage:
    get:
      tags:
      - queries
      summary: Get a Sage script that animates the paths
      operationId: get_sage_animation
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The script
          content:
            text/plain:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/hypersurfaces/{id}/batches:
    get:
      tags:
      - batches
      summary: List the batches of a hypersurface
      operationId: list_batches
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: limit
        in: query
        description: The most items to give.
        required: false
        schema:
          type: integer
          format: int32
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/List_Batch'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - batches
      summary: Ask many directions
      description: |-
        The options apply to each. Single queries overtake a batch. A body of any content type but JSON
        has one direction in each row, with the options in the query string.
      operationId: ask_batch
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A POST repeated with the same key gives the first one's resource.
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BatchRequest'
          text/csv:
            schema:
              type: string
        required: true
      responses:
        '201':
          description: Done in time
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        '202':
          description: Not done yet
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/varieties/{id}/batches:
    get:
      tags:
      - batches
      summary: List the batches of a variety
      operationId: list_membership_batches
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: limit
        in: query
        description: The most items to give.
        required: false
        schema:
          type: integer
          format: int32
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/List_Batch'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - batches
      summary: Test many directions for membership
      description: As for a hypersurface, they may come as a file.
      operationId: ask_membership_batch
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A POST repeated with the same key gives the first one's resource.
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MembershipBatchRequest'
          text/csv:
            schema:
              type: string
        required: true
      responses:
        '201':
          description: Done in time
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        '202':
          description: Not done yet
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/batches/{id}:
    get:
      tags:
      - batches
      summary: Get a batch with its answers so far
      description: To follow the progress of a large one, its job is much smaller.
      operationId: get_batch
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The batch, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Batch'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/hypersurfaces/{id}/polytope:
    get:
      tags:
      - polytopes
      summary: Get the latest polytope search of a hypersurface
      operationId: get_last_polytope
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The search, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Polytope'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - polytopes
      summary: Search for the whole polytope
      description: |-
        It starts from all stored answers, so posting again goes on. A search that its budget cuts
        short is done, with `complete` false. A false symmetry fails it.
      operationId: search_polytope
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A POST repeated with the same key gives the first one's resource.
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PolytopeRequest'
        required: true
      responses:
        '201':
          description: Done in time
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Polytope'
        '202':
          description: Not done yet
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Polytope'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/polytopes/{id}:
    get:
      tags:
      - polytopes
      summary: Get a polytope search with its result
      operationId: get_polytope
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The search, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Polytope'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/polytopes/{id}/export:
    get:
      tags:
      - polytopes
      summary: Export a polytope for another program
      operationId: export_polytope
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: format
        in: query
        description: lrs reads the formats of cdd.
        required: true
        schema:
          type: string
          enum:
          - polymake
          - normaliz
          - cdd_vertices
          - cdd_inequalities
          - macaulay2
          - sage
          - csv
      responses:
        '200':
          description: The file
          content:
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/hypersurfaces/{id}/polynomial:
    get:
      tags:
      - polynomials
      summary: Get the latest interpolation of a hypersurface
      operationId: get_last_polynomial
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The interpolation, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Polynomial'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - polynomials
      summary: Interpolate the polynomial
      description: Unless the complete polytope is known, a search for it comes first.
      operationId: interpolate_polynomial
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A POST repeated with the same key gives the first one's resource.
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PolynomialRequest'
        required: true
      responses:
        '201':
          description: Done in time
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Polynomial'
        '202':
          description: Not done yet
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Polynomial'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/polynomials/{id}:
    get:
      tags:
      - polynomials
      summary: Get an interpolation with its result
      operationId: get_polynomial
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The interpolation, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Polynomial'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/polynomials/{id}/export:
    get:
      tags:
      - polynomials
      summary: Export a polynomial for another program
      description: The script defines `f`, or `ff` if `f` is a coordinate. Its comments list the names it changed.
      operationId: export_polynomial
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: format
        in: query
        required: true
        schema:
          type: string
          enum:
          - macaulay2
          - singular
          - sympy
      responses:
        '200':
          description: The script
          content:
            text/plain:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/varieties:
    get:
      tags:
      - varieties
      summary: List the varieties
      operationId: list_varieties
      parameters:
      - name: limit
        in: query
        description: The most items to give.
        required: false
        schema:
          type: integer
          format: int32
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/List_Variety'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - varieties
      summary: Register a variety, for tropical membership
      description: |-
        Computes its witness set, or verifies an exported one. A body of any content type but JSON is a
        file as another program saved it, with the other fields in the query string.
      operationId: register_variety
      parameters:
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A POST repeated with the same key gives the first one's resource.
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      - name: format
        in: query
        description: 'Only with a file: its format, such as `macaulay2` or `list`. By default its content decides.'
        required: false
        schema:
          type: string
      - name: eliminate
        in: query
        description: |-
          Only with a file: names separated by commas. `map`, `coordinates` and `variables` are such
          lists too, and any other field of the JSON request is given as JSON.
        required: false
        schema:
          type: string
      - name: name
        in: query
        description: Only with a file.
        required: false
        schema:
          type: string
      - name: seed
        in: query
        description: Only with a file.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 0
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/VarietyRequest'
          text/plain:
            schema:
              type: string
        required: true
      responses:
        '201':
          description: Done in time
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Variety'
        '202':
          description: Not done yet
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Variety'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/varieties/{id}:
    get:
      tags:
      - varieties
      summary: Get a variety
      operationId: get_variety
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The variety, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Variety'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      tags:
      - varieties
      summary: Delete a variety
      description: Its memberships, projections and batches go with it, finished or not.
      operationId: delete_variety
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '204':
          description: Deleted
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/varieties/{id}/witness-set:
    get:
      tags:
      - varieties
      summary: Export the witness set
      description: Any server imports it as the `witness_set` of a registration.
      operationId: export_variety_witness_set
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The system, the slices and the points
          content:
            application/json:
              schema:
                type: object
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/varieties/{id}/memberships:
    get:
      tags:
      - memberships
      summary: List the memberships of a variety
      description: Those of its batches are among them.
      operationId: list_memberships
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: limit
        in: query
        description: The most items to give.
        required: false
        schema:
          type: integer
          format: int32
          default: 100
          maximum: 1000
          minimum: 1
      - name: after
        in: query
        description: The `next` of the page before.
        required: false
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/List_Membership'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - memberships
      summary: Ask whether a direction is in the tropical variety
      description: The first use of `projections` with a monomial change computes and stores their witness sets.
      operationId: ask_membership
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      - name: Idempotency-Key
        in: header
        description: A POST repeated with the same key gives the first one's resource.
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MembershipRequest'
        required: true
      responses:
        '201':
          description: Done in time
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Membership'
        '202':
          description: Not done yet
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Membership'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/memberships/{id}:
    get:
      tags:
      - memberships
      summary: Get a membership with its summary
      operationId: get_membership
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The membership, in any status
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Membership'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/memberships/{id}/summary:
    get:
      tags:
      - memberships
      summary: Get a membership's summary as text for a person
      operationId: get_membership_summary
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The summary
          content:
            text/plain:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/memberships/{id}/paths:
    get:
      tags:
      - memberships
      summary: Get a membership's paths
      description: |-
        Of each path of a degeneration, `s` is the coordinate that shows its fate plus that
        coordinate's target.
      operationId: get_membership_paths
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: projection
        in: query
        description: 'For the method `projections`: the index of one in the result, 0 by default.'
        required: false
        schema:
          type: integer
          minimum: 0
      responses:
        '200':
          description: The paths
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Paths'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/memberships/{id}/animation.svg:
    get:
      tags:
      - memberships
      summary: Get a membership's paths as an animated picture
      operationId: get_membership_svg
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: projection
        in: query
        description: 'For the method `projections`: the index of one in the result, 0 by default.'
        required: false
        schema:
          type: integer
          minimum: 0
      responses:
        '200':
          description: The picture
          content:
            image/svg+xml:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/memberships/{id}/animation.sage:
    get:
      tags:
      - memberships
      summary: Get a Sage script that animates a membership's paths
      operationId: get_membership_sage
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: projection
        in: query
        description: 'For the method `projections`: the index of one in the result, 0 by default.'
        required: false
        schema:
          type: integer
          minimum: 0
      responses:
        '200':
          description: The script
          content:
            text/plain:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/jobs/{id}:
    get:
      tags:
      - jobs
      summary: Get the status and progress of a job
      operationId: get_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      - name: wait
        in: query
        description: Seconds to wait for the job to end. The default is 10 for a POST and 0 for a GET.
        required: false
        schema:
          type: number
          format: double
          maximum: 600
          minimum: 0
      responses:
        '200':
          description: The job
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/jobs/{id}/events:
    get:
      tags:
      - jobs
      summary: Follow a job
      description: |-
        The data of each event is the job: at once, then whenever it has changed. The stream ends
        after the job has, or when the job is deleted or the server stops.
      operationId: follow_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: Server-sent events
          content:
            text/event-stream:
              schema:
                $ref: '#/components/schemas/JobEvent'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v1/jobs/{id}/cancel:
    post:
      tags:
      - jobs
      summary: Cancel a job
      description: A batch keeps the answers that it has. A job that has ended stays as it is.
      operationId: cancel_job
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
          format: uuid
      responses:
        '200':
          description: The job, which has now ended
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /metrics:
    get:
      tags:
      - server
      summary: Get the metrics, for Prometheus
      operationId: get_metrics
      responses:
        '200':
          description: The metrics
          content:
            application/openmetrics-text:
              schema:
                type: string
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /healthz:
    get:
      tags:
      - server
      summary: Tell whether requests are taken
      operationId: check_health
      responses:
        '200':
          description: They are
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
  /readyz:
    get:
      tags:
      - server
      summary: Tell whether jobs can be stored and done
      description: If not, the reply is 503 with the cause.
      operationId: check_readiness
      responses:
        '200':
          description: They can
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
  /openapi.yaml:
    get:
      tags:
      - server
      summary: Get this document
      operationId: get_openapi
      responses:
        '200':
          description: The document
          content:
            application/yaml:
              schema:
                type: object
        4XX:
          description: The request cannot be met, or its job has failed
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: The server has failed, or is stopping
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
components:
  schemas:
    AnswerKind:
      type: string
      description: |-
        What the direction exposes: one point, a proper face of positive dimension, everything, or
        something that was not established.
      enum:
      - vertex
      - face
      - entire_polytope
      - undecided
    AnswerSource:
      type: string
      description: '`deduced` follows exactly from stored answers, without tracking.'
      enum:
      - tracked
      - deduced
    Batch:
      allOf:
      - $ref: '#/components/schemas/JobHead'
      - $ref: '#/components/schemas/BatchSubject'
      - $ref: '#/components/schemas/FileNotes'
      - type: object
        required:
        - options
        - progress
        properties:
          options:
            $ref: '#/components/schemas/Options'
          progress:
            $ref: '#/components/schemas/Progress'
          queries:
            type:
            - array
            - 'null'
            items:
              $ref: '#/components/schemas/BatchQuery'
            description: In the order given. Absent from lists.
    BatchQuery:
      type: object
      required:
      - id
      - direction
      properties:
        id:
          type: string
          format: uuid
        direction:
          type: array
          items:
            type: string
        result:
          oneOf:
          - $ref: '#/components/schemas/BatchResult'
            description: Null until it is known.
          - type: 'null'
        corrections:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Correction_BatchResult'
          description: Present if an earlier result was withdrawn.
    BatchRequest:
      type: object
      required:
      - directions
      properties:
        directions:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/ExactNumber'
        certainty:
          type:
          - integer
          - 'null'
          format: int32
          description: Digits of evidence needed to call a path converged or diverged.
          minimum: 0
        epsilon:
          type:
          - number
          - 'null'
          format: double
          description: How near a target counts as at it.
        min_tracks:
          type:
          - integer
          - 'null'
          format: int32
          description: The checkpoint from which convergence is judged.
          minimum: 0
        max_tracks:
          type:
          - integer
          - 'null'
          format: int32
          description: The checkpoint after which the answer is `undecided`.
          minimum: 0
        step_resolution:
          type:
          - number
          - 'null'
          format: double
          description: The factor by which t grows between checkpoints. Adaptive by default.
        reuse:
          type:
          - boolean
          - 'null'
          description: False forces tracking, even if the answer follows from stored ones.
          default: true
        break_ties:
          type:
          - boolean
          - 'null'
          description: True also gives one vertex of the exposed face, whatever its kind.
          default: false
      additionalProperties: false
      examples:
      - break_ties: true
        directions:
        - - 3
          - 2
        - - 2
          - 1
        - - -1/2
          - 0.25
    BatchResult:
      oneOf:
      - $ref: '#/components/schemas/QueryResult'
      - $ref: '#/components/schemas/MembershipResult'
      description: That of a query, or for a variety that of a membership.
    BatchSubject:
      oneOf:
      - type: object
        required:
        - hypersurface
        properties:
          hypersurface:
            type: string
            format: uuid
      - allOf:
        - $ref: '#/components/schemas/Procedure'
        - type: object
          required:
          - variety
          properties:
            variety:
              type: string
              format: uuid
    Budget:
      type: object
      properties:
        max_seconds:
          type:
          - number
          - 'null'
          format: double
        max_queries:
          type:
          - integer
          - 'null'
          format: int64
          minimum: 0
    ChangeRequest:
      oneOf:
      - $ref: '#/components/schemas/NamedChange'
      - type: array
        items:
          type: array
          items:
            type: integer
            format: int64
      description: |-
        For `projections`: `random` (the default, fixed by the variety's seed), `none`, or an integer
        matrix whose row i is the exponent vector of the image of coordinate i.
    Code:
      type: string
      description: The stable name of a problem.
      enum:
      - invalid_request
      - parse_error
      - unauthorized
      - forbidden
      - not_found
      - method_not_allowed
      - timeout
      - not_ready
      - idempotency_conflict
      - unsupported_media_type
      - limit_exceeded
      - not_a_hypersurface
      - numerical_failure
      - busy
      - internal
      - unavailable
    Complex:
      type: array
      items:
        type: number
        format: double
      description: A complex number as `[re, im]`.
    Component:
      type: object
      required:
      - degree
      - fiber_dimension
      properties:
        degree:
          type: integer
          minimum: 0
        fiber_dimension:
          type: integer
          minimum: 0
    Constraint:
      type: object
      description: Integers of any length.
      required:
      - normal
      - offset
      properties:
        normal:
          type: array
          items:
            type: integer
            format: int64
        offset:
          type: integer
          format: int64
    Correction_BatchResult:
      type: object
      description: A result that was withdrawn after it had been shown.
      required:
      - corrected_at
      - earlier_result
      - detail
      properties:
        corrected_at:
          type: string
          format: date-time
        earlier_result:
          oneOf:
          - $ref: '#/components/schemas/QueryResult'
          - $ref: '#/components/schemas/MembershipResult'
          description: That of a query, or for a variety that of a membership.
        detail:
          type: string
    Correction_MembershipResult:
      type: object
      description: A result that was withdrawn after it had been shown.
      required:
      - corrected_at
      - earlier_result
      - detail
      properties:
        corrected_at:
          type: string
          format: date-time
        earlier_result:
          type: object
          required:
          - member
          - source
          properties:
            member:
              type:
              - boolean
              - 'null'
              description: Null if it was not established; `reason` then says why.
            source:
              $ref: '#/components/schemas/AnswerSource'
            reason:
              oneOf:
              - $ref: '#/components/schemas/UndecidedReason'
              - type: 'null'
            detail:
              type:
              - string
              - 'null'
              description: '`reason` in words, with the mend.'
            paths_in_torus:
              type:
              - integer
              - 'null'
              description: 'For `degeneration`: the paths that were seen to stay in the torus.'
              minimum: 0
            initial_point:
              oneOf:
              - $ref: '#/components/schemas/InitialPoint'
                description: For a member by `degeneration`.
              - type: 'null'
            projections:
              type:
              - array
              - 'null'
              items:
                $ref: '#/components/schemas/ProjectionResult'
              description: 'For `projections`: those that are hypersurfaces.'
            note:
              type:
              - string
              - 'null'
              description: 'For `projections`: that true may be a false positive.'
          examples:
          - member: false
            paths_in_torus: 0
            source: tracked
        detail:
          type: string
    Correction_QueryResult:
      type: object
      description: A result that was withdrawn after it had been shown.
      required:
      - corrected_at
      - earlier_result
      - detail
      properties:
        corrected_at:
          type: string
          format: date-time
        earlier_result:
          type: object
          required:
          - kind
          - source
          properties:
            kind:
              $ref: '#/components/schemas/AnswerKind'
            exponent:
              type:
              - array
              - 'null'
              items:
                type: integer
                format: int32
                minimum: 0
              description: The vertex, or the coordinate-wise minimum of the face.
            beta:
              type:
              - array
              - 'null'
              items:
                type: integer
                format: int32
                minimum: 0
              description: '`exponent`, then the degree less the largest coordinate sum on the face.'
            support:
              type:
              - string
              - 'null'
              description: The largest value of the direction on the polytope, exactly.
            source:
              $ref: '#/components/schemas/AnswerSource'
            vertex:
              type:
              - array
              - 'null'
              items:
                type: integer
                format: int32
                minimum: 0
              description: 'With `break_ties`: one vertex of the exposed face, unless that part was undecided.'
            reason:
              oneOf:
              - $ref: '#/components/schemas/UndecidedReason'
              - type: 'null'
            detail:
              type:
              - string
              - 'null'
              description: '`reason` in words, with the mend.'
          examples:
          - beta:
            - 2
            - 4
            - 0
            exponent:
            - 2
            - 4
            kind: vertex
            source: tracked
            support: '14'
        detail:
          type: string
    Ending:
      type: string
      description: Why a search ended.
      enum:
      - complete
      - max_seconds
      - max_queries
      - undecided
    Equation:
      type: object
      description: normal · x = offset
      required:
      - normal
      - offset
      properties:
        normal:
          type: array
          items:
            type: integer
            format: int64
        offset:
          type: integer
          format: int64
    Evidence:
      type: object
      required:
      - gradient
      - digits
      - digits_required
      - fates_agree
      - equations_checked
      properties:
        gradient:
          type: array
          items:
            $ref: '#/components/schemas/Complex'
          description: The logarithmic gradient of the equation at the end, which tends to the vertex.
        digits:
          type: number
          format: double
        digits_required:
          type: number
          format: double
        fates_agree:
          type: boolean
          description: Whether counting the paths by their fates gives `beta` too.
        equations_checked:
          type: integer
          description: How many linear equations of the polytope the answer was checked against.
          minimum: 0
    ExactNumber:
      oneOf:
      - type: number
        format: double
      - type: string
      description: |-
        An integer, a string such as `"-3/2"`, or a float, each taken exactly as written. Floats within
        a relative 1e-12 of a direction with small integer entries are taken as that direction.
    FileNotes:
      type: object
      properties:
        warnings:
          type: array
          items:
            type: string
          description: What was skipped or assumed in a file of directions.
    Geometry:
      type: object
      description: What a finished registration found.
      required:
      - warnings
      properties:
        degree:
          type:
          - integer
          - 'null'
          description: Null, like the other findings, until the registration is done.
          minimum: 0
        components:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Component'
        trace_residual:
          type:
          - number
          - 'null'
          format: double
          description: The residual of the trace test, which shows the witness set complete.
        line:
          oneOf:
          - $ref: '#/components/schemas/Line'
          - type: 'null'
        polytope_dimension:
          type:
          - integer
          - 'null'
          description: The dimension of the Newton polytope.
          minimum: 0
        polytope_equations:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Equation'
          description: Linear equations that hold on the Newton polytope.
        warnings:
          type: array
          items:
            type: string
          description: What was dropped or ignored, and why.
    Grounds:
      oneOf:
      - type: object
        description: The direction is a positive combination of theirs.
        required:
        - queries
        properties:
          queries:
            type: array
            items:
              type: string
              format: uuid
            description: The direction is a positive combination of theirs.
      - type: object
        description: The search that found the complete polytope.
        required:
        - polytope
        properties:
          polytope:
            type: string
            format: uuid
            description: The search that found the complete polytope.
      description: What a deduced answer rests on, beside the polytope's equations.
    Health:
      type: object
      required:
      - status
      - version
      properties:
        status:
          type: string
          examples:
          - ok
        version:
          type: string
    Hypersurface:
      allOf:
      - $ref: '#/components/schemas/RegistrationHead'
      - $ref: '#/components/schemas/Geometry'
    HypersurfaceRequest:
      type: object
      description: |-
        A variety X and a map from it. The hypersurface is the reduced union of the components of
        codimension one in the closure of the image.
      properties:
        name:
          type:
          - string
          - 'null'
          maxLength: 200
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
          description: The unknowns of X. Required unless `witness_set` is given.
        definitions:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type: string
          description: Ordered `[name, expression]` pairs that later expressions may use.
        equations:
          type:
          - array
          - 'null'
          items:
            type: string
          description: They define X; none means the whole space.
        eliminate:
          type:
          - array
          - 'null'
          items:
            type: string
          description: The variables that the projection forgets; the rest, in order, are the coordinates.
        map:
          type:
          - array
          - 'null'
          items:
            type: string
          description: |-
            Instead of `eliminate`: polynomial or rational expressions. With neither, X itself is
            the hypersurface.
        coordinates:
          type:
          - array
          - 'null'
          items:
            type: string
          description: Names for the entries of `map`.
        point:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/Number'
          description: 'A point on X: take only the component through it.'
        line:
          oneOf:
          - $ref: '#/components/schemas/LineRequest'
          - type: 'null'
        tracker:
          oneOf:
          - $ref: '#/components/schemas/TrackerRequest'
          - type: 'null'
        witness_set:
          type:
          - object
          - 'null'
          description: 'Instead of a system: a witness set exported earlier, which is verified.'
        seed:
          type:
          - integer
          - 'null'
          format: int64
          description: The same request with the same seed gives the same answers. Drawn if absent.
          minimum: 0
      additionalProperties: false
      examples:
      - eliminate:
        - t
        equations:
        - x*y*t-(x-y-t)^2+3*x+t
        - x+y^2+t^2
        name: sextic
        variables:
        - x
        - y
        - t
    InitialPoint:
      type: object
      description: A point of the initial variety in the torus.
      required:
      - coordinates
      - error
      properties:
        coordinates:
          type: array
          items:
            $ref: '#/components/schemas/Complex'
        error:
          type: number
          format: double
          description: An estimate of each coordinate's relative error.
    InterpolationMethod:
      type: string
      enum:
      - monomial
      - modular
      - numerical
    InterpolationProgress:
      type: object
      description: There is a round for each prime or accuracy, and their number is not known beforehand.
      required:
      - round
      - done
      - total
      properties:
        round:
          type: integer
          format: int32
          description: From 1.
          minimum: 0
        done:
          type: integer
          format: int64
          description: Sample points of this round.
          minimum: 0
        total:
          type: integer
          format: int64
          minimum: 0
    Job:
      allOf:
      - $ref: '#/components/schemas/JobHead'
      - type: object
        required:
        - kind
        - resource
        - progress
        properties:
          kind:
            $ref: '#/components/schemas/JobKind'
          resource:
            type: string
            description: The path of the resource that the job fills in.
          progress:
            $ref: '#/components/schemas/Progress'
          paths_tracked:
            type:
            - integer
            - 'null'
            format: int64
            description: Stretches of path finished so far, while the job is being worked on.
            minimum: 0
          search:
            oneOf:
            - $ref: '#/components/schemas/SearchProgress'
              description: For a polytope search.
            - type: 'null'
          interpolation:
            oneOf:
            - $ref: '#/components/schemas/InterpolationProgress'
              description: While a polynomial is interpolated.
            - type: 'null'
    JobEvent:
      type: object
      description: One event of the stream.
      required:
      - data
      properties:
        data:
          type: string
          description: The job, as JSON.
    JobHead:
      type: object
      description: The members that every resource has.
      required:
      - id
      - status
      - created_at
      properties:
        id:
          type: string
          format: uuid
        status:
          $ref: '#/components/schemas/Status'
        created_at:
          type: string
          format: date-time
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
          description: For a query of a batch, that of the batch.
        error:
          oneOf:
          - $ref: '#/components/schemas/Problem'
            description: Why the job failed.
          - type: 'null'
    JobKind:
      type: string
      enum:
      - hypersurface
      - query
      - batch
      - polytope
      - polynomial
      - variety
      - membership
    Line:
      type: object
      description: The line `a s - b`. Coordinate i vanishes on it at `targets[i]`.
      required:
      - a
      - b
      - targets
      properties:
        a:
          type: array
          items:
            $ref: '#/components/schemas/Complex'
        b:
          type: array
          items:
            $ref: '#/components/schemas/Complex'
        targets:
          type: array
          items:
            $ref: '#/components/schemas/Complex'
    LineRequest:
      oneOf:
      - $ref: '#/components/schemas/NamedLine'
      - type: object
        required:
        - targets
        properties:
          targets:
            type: array
            items:
              $ref: '#/components/schemas/Number'
      - type: object
        required:
        - a
        - b
        properties:
          a:
            type: array
            items:
              $ref: '#/components/schemas/Number'
          b:
            type: array
            items:
              $ref: '#/components/schemas/Number'
      description: |-
        The line `a s - b`, on which coordinate i vanishes at its target `b[i] / a[i]`.
        By default the targets are the roots of unity.
    List_Batch:
      type: object
      description: A page of a collection, oldest first.
      required:
      - items
      properties:
        items:
          type: array
          items:
            allOf:
            - $ref: '#/components/schemas/JobHead'
            - $ref: '#/components/schemas/BatchSubject'
            - $ref: '#/components/schemas/FileNotes'
            - type: object
              required:
              - options
              - progress
              properties:
                options:
                  $ref: '#/components/schemas/Options'
                progress:
                  $ref: '#/components/schemas/Progress'
                queries:
                  type:
                  - array
                  - 'null'
                  items:
                    $ref: '#/components/schemas/BatchQuery'
                  description: In the order given. Absent from lists.
        next:
          type:
          - string
          - 'null'
          format: uuid
          description: The `after` of the next page; null on the last.
    List_Hypersurface:
      type: object
      description: A page of a collection, oldest first.
      required:
      - items
      properties:
        items:
          type: array
          items:
            allOf:
            - $ref: '#/components/schemas/RegistrationHead'
            - $ref: '#/components/schemas/Geometry'
        next:
          type:
          - string
          - 'null'
          format: uuid
          description: The `after` of the next page; null on the last.
    List_Membership:
      type: object
      description: A page of a collection, oldest first.
      required:
      - items
      properties:
        items:
          type: array
          items:
            allOf:
            - $ref: '#/components/schemas/JobHead'
            - $ref: '#/components/schemas/Procedure'
            - type: object
              required:
              - variety
              - direction
              - corrections
              properties:
                variety:
                  type: string
                  format: uuid
                batch:
                  type:
                  - string
                  - 'null'
                  format: uuid
                  description: The batch that it belongs to, if any.
                direction:
                  type: array
                  items:
                    type: string
                  description: The exact direction that is answered.
                result:
                  oneOf:
                  - $ref: '#/components/schemas/MembershipResult'
                    description: Null until it is known.
                  - type: 'null'
                corrections:
                  type: array
                  items:
                    $ref: '#/components/schemas/Correction_MembershipResult'
                  description: An earlier result that was withdrawn.
                summary:
                  oneOf:
                  - $ref: '#/components/schemas/MembershipSummary'
                    description: Absent from lists, and until the result is known.
                  - type: 'null'
        next:
          type:
          - string
          - 'null'
          format: uuid
          description: The `after` of the next page; null on the last.
    List_Query:
      type: object
      description: A page of a collection, oldest first.
      required:
      - items
      properties:
        items:
          type: array
          items:
            allOf:
            - $ref: '#/components/schemas/JobHead'
            - type: object
              required:
              - hypersurface
              - direction
              - corrections
              properties:
                hypersurface:
                  type: string
                  format: uuid
                batch:
                  type:
                  - string
                  - 'null'
                  format: uuid
                  description: The batch or polytope search that it belongs to, if any.
                direction:
                  type: array
                  items:
                    type: string
                  description: The exact direction that is answered.
                result:
                  oneOf:
                  - $ref: '#/components/schemas/QueryResult'
                    description: Null until it is known.
                  - type: 'null'
                corrections:
                  type: array
                  items:
                    $ref: '#/components/schemas/Correction_QueryResult'
                  description: Earlier results that were withdrawn, oldest first.
                summary:
                  oneOf:
                  - $ref: '#/components/schemas/Summary'
                    description: Absent from lists, and until the result is known.
                  - type: 'null'
        next:
          type:
          - string
          - 'null'
          format: uuid
          description: The `after` of the next page; null on the last.
    List_Variety:
      type: object
      description: A page of a collection, oldest first.
      required:
      - items
      properties:
        items:
          type: array
          items:
            allOf:
            - $ref: '#/components/schemas/RegistrationHead'
            - $ref: '#/components/schemas/VarietyGeometry'
        next:
          type:
          - string
          - 'null'
          format: uuid
          description: The `after` of the next page; null on the last.
    Membership:
      allOf:
      - $ref: '#/components/schemas/JobHead'
      - $ref: '#/components/schemas/Procedure'
      - type: object
        required:
        - variety
        - direction
        - corrections
        properties:
          variety:
            type: string
            format: uuid
          batch:
            type:
            - string
            - 'null'
            format: uuid
            description: The batch that it belongs to, if any.
          direction:
            type: array
            items:
              type: string
            description: The exact direction that is answered.
          result:
            oneOf:
            - $ref: '#/components/schemas/MembershipResult'
              description: Null until it is known.
            - type: 'null'
          corrections:
            type: array
            items:
              $ref: '#/components/schemas/Correction_MembershipResult'
            description: An earlier result that was withdrawn.
          summary:
            oneOf:
            - $ref: '#/components/schemas/MembershipSummary'
              description: Absent from lists, and until the result is known.
            - type: 'null'
    MembershipBatchRequest:
      type: object
      required:
      - directions
      properties:
        directions:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/ExactNumber'
        method:
          oneOf:
          - $ref: '#/components/schemas/Method'
          - type: 'null'
        monomial_change:
          oneOf:
          - $ref: '#/components/schemas/ChangeRequest'
          - type: 'null'
        certainty:
          type:
          - integer
          - 'null'
          format: int32
          description: Digits of evidence needed to call a path converged or diverged.
          minimum: 0
        epsilon:
          type:
          - number
          - 'null'
          format: double
          description: How near a target counts as at it.
        min_tracks:
          type:
          - integer
          - 'null'
          format: int32
          description: The checkpoint from which convergence is judged.
          minimum: 0
        max_tracks:
          type:
          - integer
          - 'null'
          format: int32
          description: The checkpoint after which the answer is `undecided`.
          minimum: 0
        step_resolution:
          type:
          - number
          - 'null'
          format: double
          description: The factor by which t grows between checkpoints. Adaptive by default.
        reuse:
          type:
          - boolean
          - 'null'
          description: False forces tracking, even if the answer follows from stored ones.
          default: true
        break_ties:
          type:
          - boolean
          - 'null'
          description: True also gives one vertex of the exposed face, whatever its kind.
          default: false
      additionalProperties: false
      examples:
      - directions:
        - - 1
          - 1
          - 1
        - - 1
          - 1
          - -1
        method: projections
    MembershipRequest:
      type: object
      required:
      - direction
      properties:
        direction:
          type: array
          items:
            $ref: '#/components/schemas/ExactNumber'
          description: One entry for each coordinate, before any monomial change.
        method:
          oneOf:
          - $ref: '#/components/schemas/Method'
          - type: 'null'
        monomial_change:
          oneOf:
          - $ref: '#/components/schemas/ChangeRequest'
          - type: 'null'
        certainty:
          type:
          - integer
          - 'null'
          format: int32
          description: Digits of evidence needed to call a path converged or diverged.
          minimum: 0
        epsilon:
          type:
          - number
          - 'null'
          format: double
          description: How near a target counts as at it.
        min_tracks:
          type:
          - integer
          - 'null'
          format: int32
          description: The checkpoint from which convergence is judged.
          minimum: 0
        max_tracks:
          type:
          - integer
          - 'null'
          format: int32
          description: The checkpoint after which the answer is `undecided`.
          minimum: 0
        step_resolution:
          type:
          - number
          - 'null'
          format: double
          description: The factor by which t grows between checkpoints. Adaptive by default.
        reuse:
          type:
          - boolean
          - 'null'
          description: False forces tracking, even if the answer follows from stored ones.
          default: true
        break_ties:
          type:
          - boolean
          - 'null'
          description: True also gives one vertex of the exposed face, whatever its kind.
          default: false
      additionalProperties: false
      examples:
      - direction:
        - 1
        - 1
        - -1
    MembershipResult:
      type: object
      required:
      - member
      - source
      properties:
        member:
          type:
          - boolean
          - 'null'
          description: Null if it was not established; `reason` then says why.
        source:
          $ref: '#/components/schemas/AnswerSource'
        reason:
          oneOf:
          - $ref: '#/components/schemas/UndecidedReason'
          - type: 'null'
        detail:
          type:
          - string
          - 'null'
          description: '`reason` in words, with the mend.'
        paths_in_torus:
          type:
          - integer
          - 'null'
          description: 'For `degeneration`: the paths that were seen to stay in the torus.'
          minimum: 0
        initial_point:
          oneOf:
          - $ref: '#/components/schemas/InitialPoint'
            description: For a member by `degeneration`.
          - type: 'null'
        projections:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/ProjectionResult'
          description: 'For `projections`: those that are hypersurfaces.'
        note:
          type:
          - string
          - 'null'
          description: 'For `projections`: that true may be a false positive.'
      examples:
      - member: false
        paths_in_torus: 0
        source: tracked
    MembershipSummary:
      oneOf:
      - allOf:
        - $ref: '#/components/schemas/Tracking'
        - type: object
          required:
          - options
          properties:
            options:
              $ref: '#/components/schemas/Options'
        description: |-
          The fate `target` is that this coordinate tends to zero, and `elsewhere` that the path stays
          in the torus. `evidence.fates_agree` says that every path has settled.
      - type: object
        required:
        - options
        - projections
        properties:
          options:
            $ref: '#/components/schemas/Options'
          projections:
            type: array
            items:
              $ref: '#/components/schemas/Tracking'
            description: In the order of the result's.
      - type: object
        required:
        - options
        - follows_from
        properties:
          options:
            $ref: '#/components/schemas/Options'
          follows_from:
            type: string
            format: uuid
            description: The membership on the same ray that the result repeats.
      description: How the result came about.
    Method:
      type: string
      description: |-
        `degeneration` has no false positives; `projections` asks the oracle about coordinate
        projections.
      enum:
      - degeneration
      - projections
    MonomialChange:
      type: object
      required:
      - matrix
      - monomials
      properties:
        matrix:
          type: array
          items:
            type: array
            items:
              type: integer
              format: int64
          description: Row i is the exponent vector, in the new coordinates, of the old coordinate i.
        monomials:
          type: array
          items:
            type: array
            items:
              type: integer
              format: int64
          description: 'The new coordinates in the old: the rows of the inverse, scaled to coprime integers.'
    NamedChange:
      type: string
      enum:
      - random
      - none
    NamedLine:
      type: string
      enum:
      - random
      - roots_of_unity
    Number:
      oneOf:
      - $ref: '#/components/schemas/Real'
      - type: array
        items:
          $ref: '#/components/schemas/Real'
      description: A real number, or `[re, im]`.
    Options:
      type: object
      description: The options of a query as they were asked; null leaves the choice to the oracle.
      required:
      - reuse
      - break_ties
      properties:
        certainty:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        epsilon:
          type:
          - number
          - 'null'
          format: double
        min_tracks:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        max_tracks:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        step_resolution:
          type:
          - number
          - 'null'
          format: double
        reuse:
          type: boolean
        break_ties:
          type: boolean
    Particulars:
      type: object
      description: The members that only some problems have.
      properties:
        pointer:
          type:
          - string
          - 'null'
          description: The field at fault, as a JSON pointer into the request body.
        parameter:
          type:
          - string
          - 'null'
          description: The query parameter or header at fault.
        line:
          type:
          - integer
          - 'null'
          description: From 1, within the expression at `pointer`, or within a file or malformed JSON.
          minimum: 0
        column:
          type:
          - integer
          - 'null'
          minimum: 0
        image_dimension:
          type:
          - integer
          - 'null'
          format: int64
          description: For `not_a_hypersurface`; -1 if the image is empty.
        ambient_dimension:
          type:
          - integer
          - 'null'
          minimum: 0
    Path:
      type: object
      required:
      - fate
      - samples
      properties:
        fate:
          $ref: '#/components/schemas/PathFate'
        target:
          type:
          - integer
          - 'null'
          description: 'For the fate `target`: the index of its coordinate.'
          minimum: 0
        samples:
          type: array
          items:
            $ref: '#/components/schemas/Sample'
          description: By increasing `log_t`, from 0. Each path has its own times.
    PathEnd:
      type: object
      required:
      - fate
      - end
      - rate
      - log_t
      - steps
      - precision_bits
      properties:
        fate:
          $ref: '#/components/schemas/PathFate'
        target:
          type:
          - integer
          - 'null'
          description: 'For the fate `target`: the index of its coordinate.'
          minimum: 0
        end:
          $ref: '#/components/schemas/Complex'
          description: The last value of s.
        log10_offset:
          type:
          - number
          - 'null'
          format: double
          description: Of the distance to the target, or of |s| on the way to infinity.
        rate:
          type: number
          format: double
          description: d log(offset) / d log t.
        log_t:
          type: number
          format: double
        steps:
          type: integer
          format: int32
          minimum: 0
        precision_bits:
          type: integer
          format: int32
          minimum: 0
    PathFate:
      type: string
      enum:
      - target
      - infinity
      - elsewhere
      - unsettled
      - failed
    Paths:
      type: object
      required:
      - targets
      - epsilon
      - paths
      properties:
        targets:
          type: array
          items:
            $ref: '#/components/schemas/Complex'
          description: One for each coordinate.
        epsilon:
          type: number
          format: double
        paths:
          type: array
          items:
            $ref: '#/components/schemas/Path'
    Polynomial:
      allOf:
      - $ref: '#/components/schemas/JobHead'
      - type: object
        required:
        - hypersurface
        properties:
          hypersurface:
            type: string
            format: uuid
          interpolation:
            oneOf:
            - $ref: '#/components/schemas/InterpolationProgress'
              description: Null while the polytope is searched for, and once the job has ended.
            - type: 'null'
          result:
            oneOf:
            - $ref: '#/components/schemas/PolynomialResult'
              description: Null until the job is done.
            - type: 'null'
    PolynomialRequest:
      type: object
      description: There is nothing to choose.
      additionalProperties: false
    PolynomialResult:
      type: object
      required:
      - exact
      - terms
      - text
      - residual
      - method
      properties:
        exact:
          type: boolean
          description: True only for primitive integer coefficients that were verified on fresh points.
        terms:
          type: array
          items:
            type: array
            items: false
            prefixItems:
            - oneOf:
              - type: string
              - type: array
                items:
                  type: number
                  format: double
              description: An integer of any length as a string, or `[re, im]`.
            - type: array
              items:
                type: integer
                format: int32
                minimum: 0
            examples:
            - - - '1'
                - - 0
                  - 2
              - - '-3'
                - - 1
                  - 0
          description: Pairs of a coefficient and its exponents, by falling degree. No coefficient is zero.
        text:
          type: string
          description: In the hypersurface's coordinates, and in the syntax of `equations`.
        residual:
          type: number
          format: double
          description: The largest relative error on fresh points; 0 if the test was in exact arithmetic.
        method:
          $ref: '#/components/schemas/InterpolationMethod'
    Polytope:
      allOf:
      - $ref: '#/components/schemas/JobHead'
      - $ref: '#/components/schemas/Budget'
      - type: object
        required:
        - hypersurface
        - progress
        properties:
          hypersurface:
            type: string
            format: uuid
          progress:
            $ref: '#/components/schemas/Progress'
          search:
            oneOf:
            - $ref: '#/components/schemas/SearchProgress'
              description: Null until the first queries are stored.
            - type: 'null'
          result:
            oneOf:
            - $ref: '#/components/schemas/PolytopeResult'
              description: Null until the search is done.
            - type: 'null'
    PolytopeRequest:
      type: object
      properties:
        max_seconds:
          type:
          - number
          - 'null'
          format: double
          description: Stops tracking after this long.
        max_queries:
          type:
          - integer
          - 'null'
          format: int64
          description: Tracks at most this many directions.
          minimum: 0
        symmetries:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type: integer
              minimum: 0
          description: Generators, each a permutation of 0..n-1. By default those of the last search.
      additionalProperties: false
      examples:
      - max_seconds: 600
        symmetries:
        - - 1
          - 0
    PolytopeResult:
      type: object
      required:
      - complete
      - ending
      - dimension
      - vertices
      - facets
      - equations
      - inequalities
      - vertex_queries
      - vertex_orbits
      - facet_orbits
      properties:
        complete:
          type: boolean
          description: True only if the oracle has confirmed every facet.
        ending:
          $ref: '#/components/schemas/Ending'
        dimension:
          type: integer
          description: That of the whole polytope, also when it is not complete.
          minimum: 0
        vertices:
          type: array
          items:
            type: array
            items:
              type: integer
              format: int64
          description: In lexicographic order.
        facets:
          type: array
          items:
            $ref: '#/components/schemas/Constraint'
          description: normal · x ≤ offset.
        equations:
          type: array
          items:
            $ref: '#/components/schemas/Constraint'
          description: normal · x = offset.
        inequalities:
          type: array
          items:
            $ref: '#/components/schemas/Constraint'
          description: 'Unless complete: further valid inequalities, which are not known to be facets.'
        lattice_point_count:
          type:
          - integer
          - 'null'
          format: int64
          minimum: 0
        lattice_point_reason:
          type:
          - string
          - 'null'
          description: Why `lattice_point_count` is null.
        vertex_queries:
          type: array
          items:
            $ref: '#/components/schemas/VertexQuery'
          description: One for each vertex, in the same order.
        vertex_orbits:
          type: array
          items:
            type: array
            items:
              type: integer
              minimum: 0
          description: Under the symmetries, as indices into `vertices`.
        facet_orbits:
          type: array
          items:
            type: array
            items:
              type: integer
              minimum: 0
          description: Under the symmetries, as indices into `facets`.
    Problem:
      allOf:
      - $ref: '#/components/schemas/Particulars'
      - type: object
        required:
        - type
        - title
        - status
        - code
        - detail
        properties:
          type:
            type: string
          title:
            type: string
          status:
            type: integer
            format: int32
            minimum: 0
          code:
            $ref: '#/components/schemas/Code'
          detail:
            type: string
            description: The cause and the mend.
      description: An RFC 9457 problem.
      examples:
      - code: invalid_request
        detail: the direction has 3 entries; give 2, one for each coordinate
        pointer: /direction
        status: 400
        title: Bad Request
        type: about:blank
    Procedure:
      type: object
      description: How membership is decided.
      required:
      - method
      properties:
        method:
          $ref: '#/components/schemas/Method'
        monomial_change:
          oneOf:
          - $ref: '#/components/schemas/MonomialChange'
            description: The one in force; present exactly for `projections`.
          - type: 'null'
    Progress:
      type: object
      description: Directions answered and asked. A registration counts as one, and so does a search's result.
      required:
      - done
      - total
      properties:
        done:
          type: integer
          format: int64
          minimum: 0
        total:
          type: integer
          format: int64
          minimum: 0
    ProjectionResult:
      type: object
      required:
      - coordinates
      - components
      - direction
      - result
      properties:
        coordinates:
          type: array
          items:
            type: string
          description: Those kept. After a monomial change, each name stands for the new coordinate in its place.
        components:
          type: array
          items:
            type: integer
            minimum: 0
          description: The indices of the variety's components that it is the image of. A vertex rules them out.
        direction:
          type: array
          items:
            type: string
          description: In these coordinates.
        result:
          $ref: '#/components/schemas/QueryResult'
    Query:
      allOf:
      - $ref: '#/components/schemas/JobHead'
      - type: object
        required:
        - hypersurface
        - direction
        - corrections
        properties:
          hypersurface:
            type: string
            format: uuid
          batch:
            type:
            - string
            - 'null'
            format: uuid
            description: The batch or polytope search that it belongs to, if any.
          direction:
            type: array
            items:
              type: string
            description: The exact direction that is answered.
          result:
            oneOf:
            - $ref: '#/components/schemas/QueryResult'
              description: Null until it is known.
            - type: 'null'
          corrections:
            type: array
            items:
              $ref: '#/components/schemas/Correction_QueryResult'
            description: Earlier results that were withdrawn, oldest first.
          summary:
            oneOf:
            - $ref: '#/components/schemas/Summary'
              description: Absent from lists, and until the result is known.
            - type: 'null'
    QueryRequest:
      type: object
      required:
      - direction
      properties:
        direction:
          type: array
          items:
            $ref: '#/components/schemas/ExactNumber'
          description: One entry for each coordinate.
        certainty:
          type:
          - integer
          - 'null'
          format: int32
          description: Digits of evidence needed to call a path converged or diverged.
          minimum: 0
        epsilon:
          type:
          - number
          - 'null'
          format: double
          description: How near a target counts as at it.
        min_tracks:
          type:
          - integer
          - 'null'
          format: int32
          description: The checkpoint from which convergence is judged.
          minimum: 0
        max_tracks:
          type:
          - integer
          - 'null'
          format: int32
          description: The checkpoint after which the answer is `undecided`.
          minimum: 0
        step_resolution:
          type:
          - number
          - 'null'
          format: double
          description: The factor by which t grows between checkpoints. Adaptive by default.
        reuse:
          type:
          - boolean
          - 'null'
          description: False forces tracking, even if the answer follows from stored ones.
          default: true
        break_ties:
          type:
          - boolean
          - 'null'
          description: True also gives one vertex of the exposed face, whatever its kind.
          default: false
      additionalProperties: false
      examples:
      - direction:
        - 3
        - 2
    QueryResult:
      type: object
      required:
      - kind
      - source
      properties:
        kind:
          $ref: '#/components/schemas/AnswerKind'
        exponent:
          type:
          - array
          - 'null'
          items:
            type: integer
            format: int32
            minimum: 0
          description: The vertex, or the coordinate-wise minimum of the face.
        beta:
          type:
          - array
          - 'null'
          items:
            type: integer
            format: int32
            minimum: 0
          description: '`exponent`, then the degree less the largest coordinate sum on the face.'
        support:
          type:
          - string
          - 'null'
          description: The largest value of the direction on the polytope, exactly.
        source:
          $ref: '#/components/schemas/AnswerSource'
        vertex:
          type:
          - array
          - 'null'
          items:
            type: integer
            format: int32
            minimum: 0
          description: 'With `break_ties`: one vertex of the exposed face, unless that part was undecided.'
        reason:
          oneOf:
          - $ref: '#/components/schemas/UndecidedReason'
          - type: 'null'
        detail:
          type:
          - string
          - 'null'
          description: '`reason` in words, with the mend.'
      examples:
      - beta:
        - 2
        - 4
        - 0
        exponent:
        - 2
        - 4
        kind: vertex
        source: tracked
        support: '14'
    Real:
      oneOf:
      - type: number
        format: double
      - type: string
      description: A number, or a string such as `"-3/2"`.
    RegistrationHead:
      allOf:
      - $ref: '#/components/schemas/JobHead'
      - type: object
        required:
        - seed
        - coordinates
        properties:
          name:
            type:
            - string
            - 'null'
          seed:
            type: integer
            format: int64
            minimum: 0
          coordinates:
            type: array
            items:
              type: string
            description: In the order of a direction's entries.
          format:
            type:
            - string
            - 'null'
            description: 'For a file: the format that it was read in.'
          system:
            oneOf:
            - $ref: '#/components/schemas/System'
              description: 'For a file: the system as it was understood. Absent from lists.'
            - type: 'null'
      description: What is known before any tracking.
    Sample:
      type: object
      required:
      - log_t
      - s
      properties:
        log_t:
          type: number
          format: double
        s:
          $ref: '#/components/schemas/Complex'
    SearchProgress:
      type: object
      description: How far a polytope search has come.
      required:
      - vertices
      - vertex_orbits
      - closed_orbits
      - postponed_orbits
      - queries
      - symmetries
      properties:
        vertices:
          type: integer
          minimum: 0
        vertex_orbits:
          type: integer
          minimum: 0
        closed_orbits:
          type: integer
          description: Orbits whose neighbours are all known. The search is complete when all are closed.
          minimum: 0
        postponed_orbits:
          type: integer
          description: Orbits that wait for more precision, or on an undecided query.
          minimum: 0
        queries:
          type: integer
          format: int64
          description: Directions that this search has tracked, postponed ones included.
          minimum: 0
        symmetries:
          type: array
          items:
            type: array
            items:
              type: integer
              minimum: 0
          description: The generators in use, all verified.
    Status:
      type: string
      enum:
      - queued
      - running
      - done
      - failed
      - cancelled
    Summary:
      oneOf:
      - allOf:
        - $ref: '#/components/schemas/Tracking'
        - type: object
          required:
          - options
          properties:
            options:
              $ref: '#/components/schemas/Options'
      - type: object
        required:
        - options
        - follows_from
        properties:
          options:
            $ref: '#/components/schemas/Options'
          follows_from:
            type: string
            format: uuid
            description: The query on the same ray that the answer follows from, or the first of `grounds`.
          grounds:
            oneOf:
            - $ref: '#/components/schemas/Grounds'
              description: Present unless it follows from one query on the same ray.
            - type: 'null'
      description: How the answer came about.
    System:
      type: object
      description: In the fields of a JSON request.
      required:
      - variables
      - definitions
      - equations
      properties:
        variables:
          type: array
          items:
            type: string
        definitions:
          type: array
          items:
            type: array
            items:
              type: string
        equations:
          type: array
          items:
            type: string
        eliminate:
          type:
          - array
          - 'null'
          items:
            type: string
        map:
          type:
          - array
          - 'null'
          items:
            type: string
        coordinates:
          type:
          - array
          - 'null'
          items:
            type: string
    TrackerRequest:
      type: object
      description: Settings of the path tracker. None needs tuning for a right answer.
      properties:
        tolerance:
          type:
          - number
          - 'null'
          format: double
          description: The largest relative predictor error of a step. Adaptive by default.
          maximum: 0.01
          minimum: 1e-14
        max_step:
          type:
          - number
          - 'null'
          format: double
          description: The longest step in log t.
          exclusiveMinimum: 0
        max_steps:
          type:
          - integer
          - 'null'
          format: int32
          description: The steps allowed to one path.
          minimum: 0
        max_precision_bits:
          type:
          - integer
          - 'null'
          format: int32
          description: At most the server's limit, which is the default.
          minimum: 53
      additionalProperties: false
    Tracking:
      type: object
      required:
      - seconds
      - rechecked
      - tracked_direction
      - attempt
      - checkpoints
      - log_t
      - epsilon
      - steps
      - rejected_steps
      - evaluations
      - precision_bits
      - evidence
      - paths
      - notes
      properties:
        seconds:
          type: number
          format: double
          description: This query's share of the time of its slice.
        rechecked:
          type: boolean
          description: True if a contradiction had it tracked again, with the oracle's own options.
        tracked_direction:
          type: array
          items:
            type: string
          description: The short direction that exposes the same face; empty if nothing had to be tracked.
        attempt:
          type: integer
          format: int32
          description: 0 for the registered line, more for fresh lines.
          minimum: 0
        checkpoints:
          type: integer
          format: int32
          minimum: 0
        log_t:
          type: number
          format: double
          description: How far the paths were tracked, as the natural logarithm of t.
        epsilon:
          type: number
          format: double
          description: The radius in force around each target.
        steps:
          type: integer
          format: int64
          minimum: 0
        rejected_steps:
          type: integer
          format: int64
          minimum: 0
        evaluations:
          type: integer
          format: int64
          minimum: 0
        precision_bits:
          type: integer
          format: int32
          description: The most that any path used.
          minimum: 0
        evidence:
          $ref: '#/components/schemas/Evidence'
        paths:
          type: array
          items:
            $ref: '#/components/schemas/PathEnd'
        notes:
          type: array
          items:
            type: string
    UndecidedReason:
      type: string
      enum:
      - max_tracks
      - precision_limit
      - step_limit
      - inconsistent
    Variety:
      allOf:
      - $ref: '#/components/schemas/RegistrationHead'
      - $ref: '#/components/schemas/VarietyGeometry'
    VarietyComponent:
      type: object
      required:
      - dimension
      - degree
      - fiber_dimension
      properties:
        dimension:
          type: integer
          minimum: 0
        degree:
          type: integer
          minimum: 0
        fiber_dimension:
          type: integer
          minimum: 0
    VarietyGeometry:
      type: object
      description: What a finished registration found.
      required:
      - warnings
      properties:
        dimension:
          type:
          - integer
          - 'null'
          format: int64
          description: -1 if the variety is empty. Null, like the other findings, until the registration is done.
        degree:
          type:
          - integer
          - 'null'
          description: Of the part of the highest dimension.
          minimum: 0
        components:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/VarietyComponent'
        trace_residual:
          type:
          - number
          - 'null'
          format: double
          description: The residual of the trace test, which shows the witness set complete.
        lineality:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type: integer
              format: int64
          description: A basis of the directions that can be added to any other without changing its membership.
        warnings:
          type: array
          items:
            type: string
          description: What was dropped or ignored, and why.
    VarietyRequest:
      type: object
      description: |-
        A variety X and a map from it. The variety is the part of the closure of the image that lies
        outside the coordinate hyperplanes. The fields are those of a hypersurface.
      properties:
        name:
          type:
          - string
          - 'null'
          maxLength: 200
        variables:
          type:
          - array
          - 'null'
          items:
            type: string
        definitions:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type: string
        equations:
          type:
          - array
          - 'null'
          items:
            type: string
        eliminate:
          type:
          - array
          - 'null'
          items:
            type: string
        map:
          type:
          - array
          - 'null'
          items:
            type: string
        coordinates:
          type:
          - array
          - 'null'
          items:
            type: string
        tracker:
          oneOf:
          - $ref: '#/components/schemas/TrackerRequest'
          - type: 'null'
        witness_set:
          type:
          - object
          - 'null'
          description: 'Instead of a system: a variety''s witness set exported earlier, which is verified.'
        seed:
          type:
          - integer
          - 'null'
          format: int64
          minimum: 0
      additionalProperties: false
      examples:
      - equations:
        - x+y+z+1
        - x+2*y+3*z+4
        variables:
        - x
        - y
        - z
    VertexQuery:
      type: object
      description: The query that showed a vertex.
      required:
      - query
      properties:
        query:
          type: string
          format: uuid
        permutation:
          type:
          - array
          - 'null'
          items:
            type: integer
            minimum: 0
          description: 'If it showed a symmetric one: entry i of this vertex is entry `permutation[i]` of that.'
  securitySchemes:
    token:
      type: http
      scheme: bearer
security:
- token: []
- {}
