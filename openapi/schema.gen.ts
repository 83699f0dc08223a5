// Generated from openapi.json by `deno task generate`. Do not edit.

export interface paths {
    "/v1/lines/{line}/outbox": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the outbox
         * @description With `state=in-doubt`, the messages that need a decision. With `content`, a page may hold fewer than `limit` messages when they are large.
         *
         *     Roles: application, operator.
         */
        get: operations["listOutbox"];
        put?: never;
        /**
         * Send a message
         * @description Stores the message, then answers. It is cut into blocks and sent in order for its station, also after a restart. What surely did not arrive is tried again; what may have arrived becomes `in-doubt`.
         *
         *     Roles: application, operator.
         */
        post: operations["sendMessage"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/outbox/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Show what became of a message
         * @description `delivered`: the far end acknowledged it; on async and full-duplex lines, its last byte left. `failed`: it surely did not arrive. `in-doubt`: all or a part of it may have.
         *
         *     Roles: application, operator.
         */
        get: operations["getMessage"];
        put?: never;
        post?: never;
        /**
         * Withdraw a message
         * @description Forgets a message that is not being sent, and its Idempotency-Key.
         *
         *     Roles: application, operator.
         */
        delete: operations["withdrawMessage"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/outbox/{id}/requeue": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Send a failed or in-doubt message again
         * @description It goes ahead of newer messages, with all of its tries. One that was in doubt may then arrive twice. One that the line cannot send any more ends again, with the reason in `detail`.
         *
         *     Roles: application, operator.
         */
        post: operations["requeueMessage"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/inbox": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Read the inbox
         * @description Reading removes nothing. A page may hold fewer than `limit` messages when they are large.
         *
         *     Roles: application, operator.
         */
        get: operations["readInbox"];
        put?: never;
        post?: never;
        /**
         * Remove messages from the inbox
         * @description Removes what the service has dealt with. Repeating it does no harm.
         *
         *     Roles: application, operator.
         */
        delete: operations["clearInbox"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the lines
         * @description In name order. An application sees only its own.
         *
         *     Roles: observer, application, operator.
         */
        get: operations["listLines"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Show a line
         * @description Its state, its definition, the settings in force and its stations. This is DEVICEINFO too.
         *
         *     Roles: observer, application, operator.
         */
        get: operations["getLine"];
        /**
         * Define or replace a line
         * @description Stores the line and starts it, unless `autostart` is false. Answers after the first try at the port: one that is absent for now leaves the line SUSPENDED, with the `reason`. An unchanged definition disturbs nothing, and a refused one changes nothing.
         *
         *     Roles: operator.
         */
        put: operations["defineLine"];
        post?: never;
        /**
         * Remove a line
         * @description Stops the line and forgets it.
         *
         *     Roles: operator.
         */
        delete: operations["deleteLine"];
        options?: never;
        head?: never;
        /**
         * Alter a line
         * @description Changes the given keys of the stored definition, whole or not at all. The line stays started or stopped, and keeps its connection if its port is the same.
         *
         *     Roles: operator.
         */
        patch: operations["alterLine"];
        trace?: never;
    };
    "/v1/lines/{line}/start": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Start a line
         * @description Takes the port. If that fails the line stays as it was. A started line is left alone.
         *
         *     Roles: operator.
         */
        post: operations["startLine"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/stop": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Stop a line
         * @description Lets go of the port. A mailbox first gets a second to finish the message that it is sending.
         *
         *     Roles: operator.
         */
        post: operations["stopLine"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/abort": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Abort a line
         * @description Stops the line although it is open. Pending calls end with 66, and later ones get 60.
         *
         *     Roles: operator.
         */
        post: operations["abortLine"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/switch": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Move a line to its other port
         * @description Envoy's PRIMARY: from `port` to `backupPort`, or back. A pending call ends with 210; opens survive.
         *
         *     Roles: operator.
         */
        post: operations["switchLine"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/stats": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Show a line's counters
         * @description Envoy's statistics. For counts that only go up, see the line's `totals` and `/metrics`.
         *
         *     Roles: observer, application, operator.
         */
        get: operations["getStatistics"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/stats/reset": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Zero a line's counters
         * @description Gives the counters, then zeroes them.
         *
         *     Roles: operator.
         */
        post: operations["resetStatistics"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * OPEN a line
         * @description Takes the line for one application. The only second open is that application's backup.
         *
         *     Roles: application, operator.
         */
        post: operations["openLine"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * FILEINFO: show an open
         * @description Shows the open and its uncollected operations. Like every request on an open, it renews the lease.
         *
         *     Roles: application, operator.
         */
        get: operations["getOpen"];
        put?: never;
        post?: never;
        /**
         * CLOSE an open
         * @description Drops any pending operation. Nothing is sent: a block that was read is not acknowledged. Input that has not been collected passes to the other open of a pair.
         *
         *     Roles: application, operator.
         */
        delete: operations["closeOpen"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/setmode": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * SETMODE: change settings for this open
         * @description Changes or reads settings until the last CLOSE, by Envoy's function numbers or by attribute names.
         *
         *     Roles: application, operator.
         */
        post: operations["setMode"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/definelist": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * DEFINELIST: set the address list
         * @description Gives a multipoint line its poll and select addresses. Call it before the first READ or WRITE.
         *
         *     Roles: application, operator.
         */
        post: operations["defineList"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/changelist": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * CHANGELIST: change the address list
         * @description Allowed beside a pending READ. A tributary sees the change at once, a supervisor at its next READ.
         *
         *     Roles: application, operator.
         */
        post: operations["changeList"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/haltpoll": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * HALTPOLL: end a pending READ gently
         * @description Lets an exchange that is under way finish, then ends the READ, which must still be collected.
         *
         *     Roles: application, operator.
         */
        post: operations["haltPoll"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/cancel": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * CANCEL the pending operation
         * @description The operation ends with 40 and the line goes to CONTROL. The answer names it. One that had already ended keeps its result, and `cancelled` is false.
         *
         *     Roles: application, operator.
         */
        post: operations["cancel"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/read": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * READ a block
         * @description Waits for a block, polling or answering polls as the protocol wants. On most protocols the block is acknowledged by the next call. A READ that finds an earlier READ with no request waiting on it joins it.
         *
         *     Roles: application, operator.
         */
        post: operations["read"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/write": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * WRITE a block
         * @description Bids or selects if need be, sends one block, and ends when it is acknowledged.
         *
         *     Roles: application, operator.
         */
        post: operations["write"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/writeread": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * WRITEREAD: write a block and read the reply
         * @description One operation, so that a quick reply cannot be missed. Input older than the write is dropped.
         *
         *     Roles: application, operator.
         */
        post: operations["writeRead"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/control": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * CONTROL: send a control sequence or work the modem
         * @description Sends EOT, WACK, TTD or a break, arms RVI or a specific poll, or raises and drops DTR.
         *
         *     Roles: application, operator.
         */
        post: operations["control"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/operations/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * AWAITIO: wait for an operation
         * @description A wait that runs out cancels nothing. An open keeps 16 collected results to be fetched again: the latest ones, and always the last of each kind of call.
         *
         *     Roles: application, operator.
         */
        get: operations["awaitOperation"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/opens/{open}/operations": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * AWAITIO: wait for whichever operation ends first
         * @description For a full-duplex line with a READ and a WRITE pending, or a client that has lost an operation's id.
         *
         *     Roles: application, operator.
         */
        get: operations["awaitAnyOperation"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/trace": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Read a line's trace
         * @description What the line has sent and received, decoded. Its last 16 KiB are always kept.
         *
         *     Roles: operator.
         */
        get: operations["getTrace"];
        put?: never;
        /**
         * Start a capture
         * @description Envoy's TRACE: a second trace of a chosen size, read with `source=capture`.
         *
         *     Roles: operator.
         */
        post: operations["startCapture"];
        /**
         * Stop the capture
         * @description It stays readable until the next one starts.
         *
         *     Roles: operator.
         */
        delete: operations["stopCapture"];
        options?: never;
        head?: never;
        /**
         * Change the running capture
         * @description Changes the given options.
         *
         *     Roles: operator.
         */
        patch: operations["modifyCapture"];
        trace?: never;
    };
    "/v1/events": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Read the event log
         * @description Each caller's newest 20000 commands are kept, and 100000 other events. An application sees only those of its own lines.
         *
         *     Roles: observer, application, operator.
         */
        get: operations["listEvents"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/spi": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Send an SPI command buffer
         * @description Takes a binary buffer or its JSON twin, and answers in the same form. Whatever SPI can judge is a 200 with the error in the buffer: a sensitive command from anyone but an operator is -22, and a truncated, oversized or deeply nested buffer is -23. An application sees only its own lines.
         *
         *     Roles: observer, application, operator.
         */
        post: operations["sendSpiCommand"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/spi/tokens": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List SPI's commands, tokens and errors
         * @description Every name with its number, made from the tables that the codec uses.
         *
         *     Roles: observer, application, operator.
         */
        get: operations["getSpiCatalogue"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/scf": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Run SCF commands
         * @description Runs them with the caller's role, as `linegate scf` would, up to the first error. No file is read or written, so OBEY and /OUT/ are refused.
         *
         *     Roles: observer, application, operator.
         */
        post: operations["runScfCommand"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/healthz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Check that the gateway is up
         * @description Needs no token, and says nothing of the lines: one that is down does not make the gateway unhealthy.
         */
        get: operations["getHealth"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/metrics": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Read the metrics
         * @description In Prometheus's text format. Its counters only go up.
         *
         *     Roles: observer, operator.
         */
        get: operations["getMetrics"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/whoami": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Show who the caller is
         * @description The token's name and role. With no token set up, every local caller is the operator `local`.
         *
         *     Roles: observer, application, operator.
         */
        get: operations["getCaller"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/ports": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the serial ports
         * @description The serial ports found on the gateway's machine. None is opened.
         *
         *     Roles: observer, operator.
         */
        get: operations["listPorts"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/protocols": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the protocols and their attributes
         * @description What each protocol offers and which keys its definitions take. Burroughs is listed twice: asynchronous and synchronous.
         *
         *     Roles: observer, application, operator.
         */
        get: operations["listProtocols"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/profiles": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the profiles
         * @description Envoy's five, and those added by ADD PROFILE.
         *
         *     Roles: observer, application, operator.
         */
        get: operations["listProfiles"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/readyz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Check that the gateway can serve
         * @description For a load balancer, and needs no token. A gateway on SQLite is ready whenever it is up.
         */
        get: operations["getReadiness"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/nodes": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the nodes
         * @description The gateways that share this one's database, in name order. None for a gateway on SQLite.
         *
         *     Roles: observer, operator.
         */
        get: operations["listNodes"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/lines/{line}/move": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Move a line to another node
         * @description Waits for the message that is under way, closes the port and hands the line over. Its opens end, as in a restart. A line that is on that node already is left alone.
         *
         *     Roles: operator.
         */
        post: operations["moveLine"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/openapi.json": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Read this document
         * @description The OpenAPI 3.1 document, made from the schemas that check requests.
         */
        get: operations["getOpenApiDocument"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        OutboxMessage: {
            id: string;
            state: components["schemas"]["OutboxState"];
            /** @description The Idempotency-Key that it was posted with */
            idempotencyKey?: string;
            /** @description Multipoint lines: the station that it is for */
            address?: string;
            /**
             * Format: int64
             * @description The entry that `address` has at present, if the line still lists it
             */
            entry?: number;
            /**
             * Format: int64
             * @description Of the text or data, in bytes
             */
            size: number;
            /**
             * Format: int64
             * @description While it is being sent, and once it is delivered: how much of `size` has gone
             */
            sentBytes?: number;
            /** Format: int64 */
            tries: number;
            /**
             * Format: int64
             * @description How the last try ended
             */
            error?: number;
            errorName?: string;
            detail?: string;
            /** Format: date-time */
            queuedAt: string;
            /** Format: date-time */
            finishedAt?: string;
            /** @description With `content=true`, as are the fields below: what was posted, until it is delivered */
            text?: string;
            /**
             * Format: byte
             * @description In place of `text`: the bytes that were posted, as base64
             */
            data?: string;
            heading?: string;
            /** @description BISYNC and Burroughs, in place of `text` or `data`: the message's blocks, which are never cut or joined */
            blocks?: components["schemas"]["OutgoingBlock"][];
            /** @description BISYNC and Burroughs: send EOT after it, although more is queued */
            endTransmission?: boolean;
            /**
             * @description With `mailbox.emulation`: what to select at the far end
             * @enum {string}
             */
            device?: "printer" | "punch";
            /** @description TINET: the data to write */
            fields?: components["schemas"]["TinetField"][];
            /** @description TINET: a tutorial mask to write */
            mask?: {
                /**
                 * Format: int32
                 * @description The FIELD ID light that prompts for the field
                 */
                light: number;
                /**
                 * Format: int32
                 * @description The most characters; 0 or none is no limit
                 */
                length?: number;
            }[];
            /** @description TINET: the indicators to turn on */
            indicators?: ("reenter" | "alarm" | "enter" | "valid")[];
            /**
             * Format: int32
             * @description TINET: the sequence count
             */
            sequence?: number;
        };
        /** @enum {string} */
        OutboxState: "queued" | "sending" | "delivered" | "failed" | "in-doubt";
        /** @description Either `text` or `data`. */
        OutgoingBlock: {
            /** @description A string, which the gateway frames. On an async line it goes out in the line's `charset` */
            text?: string;
            /**
             * Format: byte
             * @description Bytes, framed as transparent text where the protocol has it
             */
            data?: string;
            /** @description The same as `data`, in hex, with or without spaces */
            hex?: string;
            /** @description As the inbox gives it, so that a received block can be sent on. It must be true with `data`, and false with `text` */
            transparent?: boolean;
        };
        TinetField: {
            text: string;
            /**
             * @description Default `terminal`
             * @enum {string}
             */
            device?: "terminal" | "aux1" | "aux2";
            /**
             * Format: int32
             * @description The FIELD ID light to turn on; 0 or none turns them all off
             */
            light?: number;
        };
        /** @description A request that was refused before anything started (RFC 9457). */
        Problem: {
            type: string;
            title: string;
            /** Format: int64 */
            status: number;
            /** @description The cause, in words */
            detail: string;
            /**
             * Format: int64
             * @description Guardian's error number; 0 is success
             */
            error: number;
            /** @description The same as a word, such as `eot-received` */
            errorName: string;
            /**
             * @description Guardian's condition code: CCE goes with 0
             * @enum {string}
             */
            condition?: "CCE" | "CCL" | "CCG";
            /** @description The key of the request that is at fault, as a dotted path */
            key?: string;
            lineState?: components["schemas"]["LineState"];
            /** @description With 27 and 28: the operation that holds the line */
            id?: string;
            /** @description The store or the line's node failed, and the change may have been made. Repeat it, with the same Idempotency-Key */
            inDoubt?: boolean;
        };
        /**
         * @description Who has the line
         * @enum {string}
         */
        LineState: "CONTROL" | "READ" | "WRITE" | "DISCONNECT" | "CONVERSATIONAL";
        /** @description One of `text`, `data` and `blocks`, or TINET's named fields. */
        SendRequest: {
            /** @description A string, which the gateway frames. On an async line it goes out in the line's `charset` */
            text?: string;
            /**
             * Format: byte
             * @description Bytes, framed as transparent text where the protocol has it
             */
            data?: string;
            /** @description The same as `data`, in hex, with or without spaces */
            hex?: string;
            /** @description Goes before the text, after SOH */
            heading?: string;
            /**
             * Format: int64
             * @description In place of `address`: its entry. Entries count through `poll`, then `select`
             */
            entry?: number;
            /** @description BISYNC and Burroughs, in place of `text` or `data`: the message's blocks, which are never cut or joined */
            blocks?: components["schemas"]["OutgoingBlock"][];
            /** @description BISYNC and Burroughs: send EOT after it, although more is queued */
            endTransmission?: boolean;
            /**
             * @description With `mailbox.emulation`: what to select at the far end
             * @enum {string}
             */
            device?: "printer" | "punch";
            /** @description Multipoint lines: the select address to send to; on a tributary, the poll address to send from. It can be left out where there is only one */
            address?: string;
            /** @description TINET: the data to write */
            fields?: components["schemas"]["TinetField"][];
            /** @description TINET: a tutorial mask to write */
            mask?: {
                /**
                 * Format: int32
                 * @description The FIELD ID light that prompts for the field
                 */
                light: number;
                /**
                 * Format: int32
                 * @description The most characters; 0 or none is no limit
                 */
                length?: number;
            }[];
            /** @description TINET: the indicators to turn on */
            indicators?: ("reenter" | "alarm" | "enter" | "valid")[];
            /**
             * Format: int32
             * @description TINET: the sequence count
             */
            sequence?: number;
            /** @description Send it again although it may have arrived. Default: the line's choice */
            resendInDoubt?: boolean;
        };
        OutboxPage: {
            messages: components["schemas"]["OutboxMessage"][];
        };
        InboxPage: {
            messages: components["schemas"]["InboxMessage"][];
        };
        InboxMessage: {
            /**
             * Format: int64
             * @description Only grows, across restarts and deletions
             */
            seq: number;
            /** @description Received text. On an async line, the block if it is valid in the line's `charset` */
            text?: string;
            /**
             * Format: byte
             * @description In place of `text`: transparent text, or ordinary text that is no string. On an async line, the block
             */
            data?: string;
            /** @description With `data`, on a line that has transparent text. True: bytes as they were on the wire. False: ordinary text, translated from the line's code. A message that has both kinds is wire bytes throughout */
            transparent?: boolean;
            heading?: string;
            /**
             * Format: int64
             * @description ADM-2: the function key that was pressed, 1-16
             */
            functionKey?: number;
            /** @description ADM-2: with the shift key */
            shifted?: boolean;
            /** @description TINET: the terminal's address */
            terminal?: string;
            /**
             * @description TINET: why the terminal sent
             * @enum {string}
             */
            key?: "start" | "supervisor-labor" | "labor-elapsed" | "labor" | "continuation";
            /**
             * Format: int64
             * @description TINET: the sequence count
             */
            sequence?: number;
            /** @description TINET: the fields that were keyed */
            fields?: components["schemas"]["TinetField"][];
            /** @description Headings of later blocks that differ from the first */
            laterHeadings?: string[];
            /**
             * Format: int64
             * @description Burroughs: the block number, if it had one
             */
            blockNumber?: number;
            /** @description With `blocks=true`, on BISYNC and Burroughs: its blocks as they came, unless it is a file or has over 262144 */
            blocks?: components["schemas"]["ReceivedBlock"][];
            /**
             * Format: int64
             * @description BISYNC and Burroughs: the same for the messages of one transmission
             */
            transmission?: number;
            /**
             * @description With `mailbox.emulation`: what the sender selected
             * @enum {string}
             */
            device?: "printer" | "punch";
            /** @description Multipoint lines: the address that it came by */
            address?: string;
            /**
             * Format: int64
             * @description The entry that `address` has at present, if the line still lists it
             */
            entry?: number;
            /** Format: date-time */
            receivedAt: string;
            /** @description It may repeat an earlier message, whose acknowledgment the sender missed */
            possibleDuplicate: boolean;
            /** @description Only a part of the message came */
            incomplete?: boolean;
        };
        ReceivedBlock: {
            /** @description Received text. On an async line, the block if it is valid in the line's `charset` */
            text?: string;
            /**
             * Format: byte
             * @description In place of `text`: transparent text, or ordinary text that is no string. On an async line, the block
             */
            data?: string;
            /** @description True: bytes as they were on the wire. False: ordinary text */
            transparent?: boolean;
        };
        LineList: {
            lines: components["schemas"]["LineStatus"][];
        };
        LineStatus: {
            name: string;
            /** @enum {string} */
            state: "STARTED" | "STOPPED" | "SUSPENDED";
            /** @description Why the line is SUSPENDED */
            reason?: string;
            /** @description Of several gateways, the one that has the line now */
            node?: string;
            health: components["schemas"]["Health"];
            /** @description Empty while `health` is `ok`. Those that bring the line down come first */
            problems: components["schemas"]["LineProblem"][];
            lineState: components["schemas"]["LineState"];
            definition: components["schemas"]["LineDefinition"];
            /** Format: int64 */
            deviceType: number;
            /** Format: int64 */
            deviceSubtype: number;
            /**
             * Format: int64
             * @description DEVICEINFO's physical record length: the intermediate block size, in words
             */
            recordLength: number;
            /** Format: int64 */
            recordSize: number;
            /**
             * Format: int64
             * @description The logical device number. Absent while the DEVICE is stopped
             */
            ldev?: number;
            /** Format: int64 */
            opens: number;
            /**
             * @description Whether the line is on `port` or on `backupPort`
             * @enum {string}
             */
            path: "primary" | "backup";
            /** @description The path of a `pty://` port's other end, or the address that is listened on */
            farEnd?: string;
            signals?: {
                dsr: boolean;
                cts: boolean;
                dcd: boolean;
            };
            call?: components["schemas"]["CallState"];
            /** @description A capture is running */
            tracing: boolean;
            totals: components["schemas"]["LineTotals"];
            mailbox?: components["schemas"]["MailboxStatus"];
        };
        /**
         * @description `down`: no message can pass. `warning`: look at `problems`
         * @enum {string}
         */
        Health: "ok" | "warning" | "down";
        LineProblem: {
            /** @description One of `stopped`, `port-absent`, `no-node`, `signal-down`, `modem-failing`, `store-failing`, `all-stations-silent`, `stations-silent`, `no-caller`, `call-failed`, `settings-differ`, `framing-errors`, `parity-errors`, `own-echo`, `nothing-heard`, `writes-failing`, `reads-failing`, `no-boundaries`, `messages-failed`, `messages-in-doubt`, `outbox-waiting`, `inbox-full`, `telnet-server`, `no-modem-control`. More may be added */
            code: string;
            /** @description What is wrong, and what to try. It never holds a payload */
            detail: string;
        };
        /** @description A line: its protocol, its port, and whatever differs from the defaults. Times are milliseconds and speeds bit/s. An unknown key, or one that the protocol lacks, is refused by name. */
        LineDefinition: {
            /**
             * @description The data-link protocol
             * @enum {string}
             */
            protocol: "bisync-point-to-point" | "bisync-supervisor" | "bisync-tributary" | "full-duplex" | "adm2" | "tinet" | "burroughs" | "async" | "astm";
            /** @description A tty path, or a `pty://`, `tcp://`, `tcp-listen://`, `rfc2217://` or `virtual://` address. For all lines. Default not set. */
            port?: string | null;
            /** @description The port that PRIMARY (SWITCH) moves the line to. For all lines. Default not set. */
            backupPort?: string | null;
            /** @description A profile that gives defaults for the other keys. For all lines. Default not set. */
            profile?: string | null;
            /** @description Start the line when it is defined and when the gateway starts. For all lines. Default true. */
            autostart?: boolean;
            /** @description Of several gateways, those that can reach the port, best first. When not set: any for `tcp://` and `rfc2217://`, and else the one that first defined the line. For all lines. Default not set. */
            nodes?: string[] | null;
            /** @description Makes the gateway the application, with an inbox and an outbox. For all lines. Default not set. */
            mailbox?: {
                /** @description Multipoint lines: the poll addresses, which are entries 0 and up */
                poll?: string[];
                /** @description Multipoint lines: the select addresses, whose entries follow */
                select?: string[];
                /** @description BISYNC supervisor: for each of `select`, the address to poll when it answers a select with RVI, as a 3270 does */
                specificPoll?: string[];
                /**
                 * Format: int32
                 * @description The most text or data in one block. Default: what recordSize allows; 240 on an astm line; 510 for a 3780 and 396 for a 2780
                 */
                blockBytes?: number;
                /**
                 * Format: int64
                 * @description Messages in the inbox at which nothing more is acknowledged. Default 100000
                 */
                inboxLimit?: number;
                /**
                 * Format: int64
                 * @description Bytes in the inbox at which nothing more is acknowledged. Default 268435456
                 */
                inboxBytes?: number;
                /**
                 * Format: int64
                 * @description Queued and in-doubt messages at which a POST gets 429. Default 10000
                 */
                outboxLimit?: number;
                /**
                 * Format: int64
                 * @description Queued, in-doubt and failed bytes at which a POST gets 429. Default 268435456
                 */
                outboxBytes?: number;
                /**
                 * Format: int32
                 * @description Tries after which a message has failed. Default 10
                 */
                maxTries?: number;
                /** @description Send again what may have arrived, at the risk of doubling it. Default false */
                resendInDoubt?: boolean;
                /**
                 * Format: int64
                 * @description How long delivered and failed messages stay in the outbox. Default 604800000
                 */
                retentionMs?: number;
                /**
                 * Format: int32
                 * @description The longest pause between polls of a silent station. Default: ten timeouts for each station that is silent
                 */
                slowPollMs?: number;
                /**
                 * @description BISYNC point-to-point: each message is a file, as this IBM machine sends and receives it
                 * @enum {string}
                 */
                emulation?: "2780" | "3780";
                /**
                 * Format: int32
                 * @description With emulation: the longest line sent, and the width of a transparent card. Default 80
                 */
                columns?: number;
                /** @description With emulation 3780: send runs of blanks as counts. Default false */
                compress?: boolean;
                /**
                 * @description With emulation: what transparent blocks hold. With `text` they hold cards, in both directions. Default `data`
                 * @enum {string}
                 */
                transparent?: "data" | "text";
                /**
                 * @description With emulation: a received file ends at the EOT after an ETX, or at each ETX. Default `eot`
                 * @enum {string}
                 */
                fileEnd?: "eot" | "etx";
                /** @description With emulation: a card that goes first on each connection. Only operators are shown it */
                signOn?: string;
            } | null;
            /**
             * Format: int32
             * @description How long to wait for an answer. At most 327,670 except on full-duplex lines. For all lines. Default 2700; full-duplex: 1500; astm: 15000.
             */
            timeoutMs?: number;
            /**
             * Format: int32
             * @description Repeats after the first try. For all lines. Default 3; astm: 5. Stored without effect on async, full-duplex.
             */
            retries?: number;
            /**
             * Format: int32
             * @description Statistics are reported and zeroed when NAKs, check errors, format errors and retries exceed this. For all lines. Default 100.
             */
            threshold?: number;
            /**
             * Format: int32
             * @description The largest read or write count, MCW included. Except on astm lines it is at most 4096, which counts as 4095. For all lines. Default 4095; astm: 63997.
             */
            recordSize?: number;
            /** @description Bit/s. Behind a raw terminal server, give it so that reply timers allow for the wire. For all lines. Default 2400; adm2: 1200; tinet: 1200; asynchronous-burroughs: 1200; astm: 9600. */
            speed?: number;
            /**
             * @description Character parity. EBCDIC has none. For all lines. Default "none"; adm2: "even"; tinet: "even"; asynchronous-burroughs: "even"; synchronous-ascii: "odd".
             * @enum {string}
             */
            parity?: "none" | "odd" | "even";
            /** @description A dial-up line: DTR stays down until the application connects. For all lines. Default false. */
            switched?: boolean;
            /** @description An AT modem on the port, which dials a number or answers. It implies `switched` and `dsrSense`. For all lines. Default not set. */
            modem?: {
                /** @description The number: digits, `*`, `#`, `,` to pause, `W` to await a dial tone, `T` or `P` for tone or pulse. Without it the line answers */
                dial?: string;
                /** @description Command lines that follow the gateway's own before each call, such as `&Q1`. The `AT` may be left out */
                init?: string[];
                /**
                 * @description What shows that a call has ended: DCD, DSR on a half-duplex modem, the words NO CARRIER, or nothing. Default `dcd`, and `text` on a port with no signals
                 * @enum {string}
                 */
                carrier?: "dcd" | "dsr" | "text" | "none";
                /**
                 * Format: int32
                 * @description A mailbox hangs up when no message has passed for this long. Default 30000
                 */
                idleMs?: number;
                /**
                 * Format: int32
                 * @description A mailbox's pause after a dial that failed, or a call that delivered nothing. Default 60000
                 */
                redialMs?: number;
            } | null;
            /** @description Start a full-size trace with the line. For all lines. Default false. */
            trace?: boolean;
            /** @description A SETMODE that changes `switched` also drops or raises DTR. For all lines. Default true. */
            setmodeControlsDtr?: boolean;
            /** @description Calls give 140 while DSR is down. Turn it off for a three-wire cable. For all lines. Default true. */
            dsrSense?: boolean;
            /** @description Have the kernel turn an RS-485 transceiver around. For all lines. Default false. */
            rs485?: boolean;
            /** @description RS-485: RTS is high while sending (false: low). For all lines. Default true. */
            rs485RtsOnSend?: boolean;
            /**
             * Format: int32
             * @description RS-485: the pause between keying and the first bit. For all lines. Default 0.
             */
            rs485DelayBeforeMs?: number;
            /**
             * Format: int32
             * @description RS-485: the pause between the last bit and unkeying. For all lines. Default 0.
             */
            rs485DelayAfterMs?: number;
            /**
             * @description The kind of circuit. Asynchronous lines are always full; for keying see `clearRts`. For all lines. Default "full"; synchronous: "half". Stored without effect on all lines.
             * @enum {string}
             */
            duplex?: "half" | "full";
            /**
             * @description Envoy's buffer source. Full-duplex lines need dedicated. For all lines. Default "pooled"; full-duplex: "dedicated". Stored without effect on all lines.
             * @enum {string}
             */
            buffering?: "pooled" | "dedicated";
            /**
             * @description Envoy's controller units. Full-duplex lines need 1. For all lines. Default 1; full-duplex: 1; synchronous: 2. Stored without effect on all lines.
             * @enum {integer}
             */
            units?: 1 | 2;
            /** @description Force events to the console. Every event is logged anyway. For all lines. Default false. Stored without effect on all lines. */
            consoleEvents?: boolean;
            /**
             * Format: int32
             * @description How often Envoy probes an idle concentrator. For all lines. Default 10000. Stored without effect on all lines.
             */
            idleTimerMs?: number;
            /** @description Start Envoy's handler in the debugger. For all lines. Default false. Stored without effect on all lines. */
            inspect?: boolean;
            /** @description Drop the copy of our own output that a two-wire RS-485 adapter hands back. For all lines. Default false. */
            cancelEcho?: boolean;
            /**
             * Format: int32
             * @description Hold output for this long after the port has opened or DTR has risen, for a device that restarts then. For all lines. Default 0.
             */
            settleMs?: number;
            /** @description The line is byte-synchronous. For burroughs. Default false. */
            synchronous?: boolean;
            /**
             * @description The line code. Burroughs is always ASCII. For synchronous lines. Default "ebcdic"; burroughs: "ascii"; asynchronous: "ascii".
             * @enum {string}
             */
            code?: "ebcdic" | "ascii";
            /**
             * @description The EBCDIC translation table. For synchronous lines. Default "envoy". Stored without effect on synchronous-ascii.
             * @enum {string}
             */
            codePage?: "envoy" | "cp037" | "cp500" | "cp1047";
            /**
             * @description The block check. LRC needs ASCII. For synchronous lines. Default "crc16"; burroughs: "lrc"; asynchronous: "lrc".
             * @enum {string}
             */
            blockCheck?: "crc16" | "ccitt" | "lrc";
            /**
             * Format: int32
             * @description Leading SYNs. An odd value sends one more, and 0 sends 2. For synchronous lines. Default 3.
             */
            syncs?: number;
            /**
             * Format: int32
             * @description The size of intermediate blocks of transparent text; 0 is none. For synchronous lines, adm2, tinet, burroughs. Default 0. Stored without effect on full-duplex, adm2, tinet, burroughs.
             */
            itbBytes?: number;
            /** @description Silence after a block gives 162, not 171. For synchronous lines. Default false. Stored without effect on full-duplex, burroughs. */
            errDiff?: boolean;
            /**
             * @description `hercules` sends and expects no SYN, pad or check, as the Hercules 2703 does. For synchronous lines. Default "standard".
             * @enum {string}
             */
            envelope?: "standard" | "hercules";
            /** @description CONTROL 18 and 19 drop DTR. For synchronous lines. Default false. */
            dropDtr?: boolean;
            /** @description Lost CTS is a modem error. For synchronous lines. Default true. */
            ctsSense?: boolean;
            /** @description Lost carrier is a modem error. For full-duplex circuits only. For synchronous lines. Default false. */
            carrierSense?: boolean;
            /** @description Wait for the far end's carrier to drop before raising RTS. For synchronous lines. Default true; full-duplex: false. */
            waitCarrierDrop?: boolean;
            /** @description Drop RTS after each transmission. For synchronous lines. Default true; full-duplex: false. */
            clearRts?: boolean;
            /**
             * @description Bits in a character. The wire always has 8, and any other value raises a notice. For synchronous lines. Default 8. Stored without effect on all lines.
             * @enum {integer}
             */
            syncDataBits?: 5 | 6 | 7 | 8;
            /**
             * @description Envoy's style of acknowledgment, which its manual does not describe. For synchronous lines. Default "bisync". Stored without effect on all lines.
             * @enum {string}
             */
            ackSequence?: "ascii" | "bisync";
            /**
             * @description On a clocked port: the signal levels. A card that has jumpers for them ignores it. For synchronous lines. Default "rs232".
             * @enum {string}
             */
            electrical?: "rs232" | "rs422" | "v35";
            /**
             * @description On a clocked port: take both clocks from the modem, or make one at `speed` and put it on pin 24. For synchronous lines. Default "modem".
             * @enum {string}
             */
            clock?: "modem" | "internal";
            /** @description On a clocked port: receive only while DCD is up, for a modem whose clock stops with its carrier. For synchronous lines. Default false. */
            receiveNeedsCarrier?: boolean;
            /**
             * @description Who wins when both ends bid. The two ends must differ. An ASTM instrument is the primary. For bisync-point-to-point, burroughs, astm. Default "primary"; asynchronous: "secondary".
             * @enum {string}
             */
            station?: "primary" | "secondary";
            /** @description SWIFT's block check and recovery. For bisync-point-to-point. Default false. */
            swift?: boolean;
            /** @description No bids or alternation: each side answers with text or ACK0. For bisync-point-to-point. Default false. */
            multileaving?: boolean;
            /** @description The stations exchange IDs on connecting. For bisync-point-to-point, burroughs. Default false. Stored without effect on burroughs. */
            idExchange?: boolean;
            /** @description Answer NAK to a frame whose number is out of turn. Turn it off for a sender that misnumbers. For astm. Default true. */
            checkFrameNumbers?: boolean;
            /**
             * Format: int32
             * @description Receive buffers; 0 and 1 stand for 2. For full-duplex. Default 2.
             */
            buffers?: number;
            /**
             * Format: int32
             * @description The receive space in 16-bit words; 0 stands for 1024. At most 32,767 on async lines. For full-duplex, async. Default 0; full-duplex: 1024.
             */
            bufferWords?: number;
            /** @description Report the NASDAQ subtypes. The wire is the same. For full-duplex. Default false. */
            nasdaq?: boolean;
            /** @description In place of `port`: the line whose read unit this one is. For full-duplex. Default not set. */
            multi?: string | null;
            /** @description Deliver and send stand-alone control sequences such as ENQ and ACK0. For full-duplex. Default false. */
            controlSequences?: boolean;
            /**
             * Format: int32
             * @description The pause between polling passes. For bisync-supervisor, adm2, tinet. Default 0.
             */
            pollIntervalMs?: number;
            /** @description The line has Envoy's TYPE (7,10), and shows that subtype. Nothing changes on the wire. For bisync-supervisor, adm2. Default false. */
            burroughsMultipoint?: boolean;
            /** @description Go on polling after a station's EOT, and do not report 163. For bisync-supervisor. Default false. */
            pollOnEot?: boolean;
            /** @description Send EOT before each poll and select. For bisync-supervisor. Default true. */
            leadEot?: boolean;
            /** @description Send SYNs again after the leading EOT. It cannot be turned off. For bisync-supervisor. Default true. Stored without effect on all lines. */
            resyncAfterEot?: boolean;
            /** @description Answer WACK to a select with ENQ, without limit, and do not report 169. For bisync-supervisor. Default false. */
            waitOnWackSelect?: boolean;
            /** @description Answer WACK to a block with ENQ, without limit, and do not report 174. For bisync-supervisor. Default false. */
            waitOnWackText?: boolean;
            /**
             * @description The acknowledgment of the first block after a poll. For bisync-supervisor. Default "ack1".
             * @enum {string}
             */
            firstAck?: "ack1" | "ack0";
            /**
             * Format: int32
             * @description The first character of the poll address. The address list alone decides matches. For bisync-tributary. Default 0. Stored without effect on all lines.
             */
            pollAddress?: number;
            /**
             * Format: int32
             * @description The first character of the select address, likewise. For bisync-tributary. Default 0. Stored without effect on all lines.
             */
            selectAddress?: number;
            /**
             * @description Bits in a character, without its parity. For asynchronous lines. Default 8; adm2: 7; tinet: 7; asynchronous-burroughs: 7.
             * @enum {integer}
             */
            dataBits?: 5 | 6 | 7 | 8;
            /**
             * @description Stop bits. With 5 data bits, 2 means 1.5. For asynchronous lines. Default 1.
             * @enum {integer}
             */
            stopBits?: 1 | 2;
            /**
             * @description Who adds and checks parity. `gateway` carries it as one more data bit. For asynchronous lines. Default "port".
             * @enum {string}
             */
            parityBy?: "port" | "gateway";
            /**
             * @description Flow control by the port. `xonxoff` is not binary-safe. For asynchronous lines. Default "none".
             * @enum {string}
             */
            flowControl?: "none" | "rtscts" | "xonxoff";
            /**
             * Format: int32
             * @description Envoy's TCHAR: its low 7 bits, with and without the top bit, end a block; with 0x80 set they are stripped. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar1?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar2?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar3?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar4?: number | null;
            /** @description Byte values that end a block, and stay in it. Replaces a profile's terminating TCHARs. For async. Default []. */
            terminators?: number[];
            /** @description Byte values that are dropped from input. Replaces a profile's stripping TCHARs. For async. Default []. */
            strip?: number[];
            /** @description The shapes of the device's messages, in place of `terminators` and `etx`. The first that fits is taken. For async. Default not set. */
            frames?: components["schemas"]["FrameShape"][] | null;
            /** @description The encoding of `text`, both ways, such as `latin1`, `windows-1252` or `cp437`. For async. Default "utf-8". */
            charset?: string;
            /**
             * Format: int32
             * @description The character that `bytesAfterEtx` counts from. For async. Default 3.
             */
            etx?: number;
            /**
             * Format: int32
             * @description End a block this many bytes after `etx`, whatever their values; 0 is off. For async. Default 0.
             */
            bytesAfterEtx?: number;
            /**
             * Format: int32
             * @description Silence that ends a block; 0 is never. When not set: 4 character times and at least 20 ms, or 0 with `frames`. For async. Default not set.
             */
            idleGapMs?: number | null;
            /** @description Receive from OPEN to CLOSE, through WRITEs and errors, and queue up to 1 MiB. For async. Default true. */
            continuousReceive?: boolean;
            /** @description Receive only. READ never times out. For async. Default false. */
            readOnly?: boolean;
            /** @description An incoming break ends the call with 111. For async. Default false. */
            breakDetect?: boolean;
            /** @description The next break lasts until the next WRITE or SETMODE. For async. Default false. */
            continuousBreak?: boolean;
            /** @description Check the parity of input. For asynchronous lines. Default true. */
            checkParity?: boolean;
            /** @description CONTROL 17 runs the Bell 212 speed detection. No port here has its lead, so it chooses 300 bit/s. For async. Default false. */
            speedDetect?: boolean;
            /** @description Hold output while secondary CTS is on. No port here has that lead. For async. Default false. Stored without effect on all lines. */
            pauseOnSecondaryCts?: boolean;
            /** @description Envoy's echo attribute, which its manual shows but does not describe. For async. Default false. Stored without effect on all lines. */
            echo?: boolean;
        };
        FrameShape: {
            /** @description It begins with these bytes, in hex */
            start?: string;
            /** @description It ends with these bytes, which are looked for after `start` */
            end?: string;
            /** @description Where `end` does not begin at this byte, it makes the next one plain */
            escape?: string;
            /**
             * Format: int32
             * @description So many bytes of any value follow `end`
             */
            trailer?: number;
            /** @description In place of `end`: its whole size, or the field that gives it */
            length?: number | components["schemas"]["LengthField"];
        };
        LengthField: {
            /**
             * Format: int32
             * @description The field's offset from the frame's first byte
             */
            at: number;
            /**
             * Format: int32
             * @description The field's size
             */
            bytes: number;
            /**
             * @description Its byte order. Default `big`
             * @enum {string}
             */
            order?: "big" | "little";
            /**
             * Format: int32
             * @description What to add to its value to get the frame's whole size. Default 0
             */
            plus?: number;
        };
        /**
         * @description What a line's modem is doing
         * @enum {string}
         */
        CallState: "idle" | "preparing" | "dialling" | "awaiting-ring" | "answering" | "connected" | "hanging-up";
        /** @description Counts since the gateway started. They only go up. */
        LineTotals: {
            /**
             * Format: int64
             * @description Blocks written, without repeats and control sequences
             */
            messagesSent: number;
            /**
             * Format: int64
             * @description Blocks delivered
             */
            messagesReceived: number;
            /**
             * Format: int64
             * @description NAKs from the far end
             */
            naksReceived: number;
            /**
             * Format: int64
             * @description Blocks with a bad check or bad parity
             */
            bccErrors: number;
            /**
             * Format: int64
             * @description Input that is no valid frame, or not valid then
             */
            formatErrors: number;
            /**
             * Format: int64
             * @description Repeats, whatever their cause
             */
            retries: number;
            /**
             * Format: int64
             * @description Blocks lost to parity or overrun
             */
            textErrors: number;
            /**
             * Format: int64
             * @description Blocks dropped because no receive buffer was free
             */
            noBuffer: number;
            /**
             * Format: int64
             * @description Bytes of async or full-duplex input that are in no message
             */
            droppedBytes: number;
            /**
             * Format: int64
             * @description With `cancelEcho`: transmissions whose echo differed or did not come
             */
            echoErrors: number;
            /** Format: int64 */
            bytesSent: number;
            /** Format: int64 */
            bytesReceived: number;
            /** Format: int64 */
            portLosses: number;
        };
        MailboxStatus: {
            /**
             * Format: int64
             * @description Messages in the inbox
             */
            inbox: number;
            /** Format: int64 */
            inboxBytes: number;
            /** @description Nothing is being acknowledged, for want of room */
            inboxFull: boolean;
            /** @description Nothing is being acknowledged, because the store fails in this way */
            storeFailure?: string;
            /**
             * Format: int64
             * @description The seq of the newest message ever received
             */
            lastSeq: number;
            /**
             * Format: int64
             * @description The size so far of a message whose last block has not come
             */
            receivingBytes?: number;
            /**
             * Format: int64
             * @description Messages that are queued or being sent
             */
            outbox: number;
            /** Format: int64 */
            outboxBytes: number;
            /**
             * Format: int64
             * @description Messages that may or may not have arrived
             */
            inDoubt: number;
            /**
             * Format: int64
             * @description Of the failed messages that are kept. They count against `outboxBytes`
             */
            failedBytes: number;
        };
        /** @description A line. `definition` is what is stored; `settings` is every attribute with the value in force. */
        Line: {
            name: string;
            /** @enum {string} */
            state: "STARTED" | "STOPPED" | "SUSPENDED";
            /** @description Why the line is SUSPENDED */
            reason?: string;
            /** @description Of several gateways, the one that has the line now */
            node?: string;
            health: components["schemas"]["Health"];
            /** @description Empty while `health` is `ok`. Those that bring the line down come first */
            problems: components["schemas"]["LineProblem"][];
            lineState: components["schemas"]["LineState"];
            definition: components["schemas"]["LineDefinition"];
            /** Format: int64 */
            deviceType: number;
            /** Format: int64 */
            deviceSubtype: number;
            /**
             * Format: int64
             * @description DEVICEINFO's physical record length: the intermediate block size, in words
             */
            recordLength: number;
            /** Format: int64 */
            recordSize: number;
            /**
             * Format: int64
             * @description The logical device number. Absent while the DEVICE is stopped
             */
            ldev?: number;
            /** Format: int64 */
            opens: number;
            /**
             * @description Whether the line is on `port` or on `backupPort`
             * @enum {string}
             */
            path: "primary" | "backup";
            /** @description The path of a `pty://` port's other end, or the address that is listened on */
            farEnd?: string;
            signals?: {
                dsr: boolean;
                cts: boolean;
                dcd: boolean;
            };
            call?: components["schemas"]["CallState"];
            /** @description A capture is running */
            tracing: boolean;
            totals: components["schemas"]["LineTotals"];
            mailbox?: components["schemas"]["MailboxStatus"];
            /** @description Settings that were accepted, but cannot be honoured */
            notices?: string[];
            settings: components["schemas"]["LineAttributes"];
            /** @description The address list of an open multipoint line */
            stations: {
                /** Format: int64 */
                entry: number;
                /** @enum {string} */
                kind: "poll" | "select";
                address: string;
                active: boolean;
                nonresponding: boolean;
            }[];
        };
        /** @description Line attributes by name. Times are milliseconds and speeds bit/s. */
        LineAttributes: {
            /**
             * @description The data-link protocol
             * @enum {string}
             */
            protocol?: "bisync-point-to-point" | "bisync-supervisor" | "bisync-tributary" | "full-duplex" | "adm2" | "tinet" | "burroughs" | "async" | "astm";
            /** @description A tty path, or a `pty://`, `tcp://`, `tcp-listen://`, `rfc2217://` or `virtual://` address. For all lines. Default not set. */
            port?: string | null;
            /** @description The port that PRIMARY (SWITCH) moves the line to. For all lines. Default not set. */
            backupPort?: string | null;
            /** @description A profile that gives defaults for the other keys. For all lines. Default not set. */
            profile?: string | null;
            /** @description Start the line when it is defined and when the gateway starts. For all lines. Default true. */
            autostart?: boolean;
            /** @description Of several gateways, those that can reach the port, best first. When not set: any for `tcp://` and `rfc2217://`, and else the one that first defined the line. For all lines. Default not set. */
            nodes?: string[] | null;
            /** @description Makes the gateway the application, with an inbox and an outbox. For all lines. Default not set. */
            mailbox?: {
                /** @description Multipoint lines: the poll addresses, which are entries 0 and up */
                poll?: string[];
                /** @description Multipoint lines: the select addresses, whose entries follow */
                select?: string[];
                /** @description BISYNC supervisor: for each of `select`, the address to poll when it answers a select with RVI, as a 3270 does */
                specificPoll?: string[];
                /**
                 * Format: int32
                 * @description The most text or data in one block. Default: what recordSize allows; 240 on an astm line; 510 for a 3780 and 396 for a 2780
                 */
                blockBytes?: number;
                /**
                 * Format: int64
                 * @description Messages in the inbox at which nothing more is acknowledged. Default 100000
                 */
                inboxLimit?: number;
                /**
                 * Format: int64
                 * @description Bytes in the inbox at which nothing more is acknowledged. Default 268435456
                 */
                inboxBytes?: number;
                /**
                 * Format: int64
                 * @description Queued and in-doubt messages at which a POST gets 429. Default 10000
                 */
                outboxLimit?: number;
                /**
                 * Format: int64
                 * @description Queued, in-doubt and failed bytes at which a POST gets 429. Default 268435456
                 */
                outboxBytes?: number;
                /**
                 * Format: int32
                 * @description Tries after which a message has failed. Default 10
                 */
                maxTries?: number;
                /** @description Send again what may have arrived, at the risk of doubling it. Default false */
                resendInDoubt?: boolean;
                /**
                 * Format: int64
                 * @description How long delivered and failed messages stay in the outbox. Default 604800000
                 */
                retentionMs?: number;
                /**
                 * Format: int32
                 * @description The longest pause between polls of a silent station. Default: ten timeouts for each station that is silent
                 */
                slowPollMs?: number;
                /**
                 * @description BISYNC point-to-point: each message is a file, as this IBM machine sends and receives it
                 * @enum {string}
                 */
                emulation?: "2780" | "3780";
                /**
                 * Format: int32
                 * @description With emulation: the longest line sent, and the width of a transparent card. Default 80
                 */
                columns?: number;
                /** @description With emulation 3780: send runs of blanks as counts. Default false */
                compress?: boolean;
                /**
                 * @description With emulation: what transparent blocks hold. With `text` they hold cards, in both directions. Default `data`
                 * @enum {string}
                 */
                transparent?: "data" | "text";
                /**
                 * @description With emulation: a received file ends at the EOT after an ETX, or at each ETX. Default `eot`
                 * @enum {string}
                 */
                fileEnd?: "eot" | "etx";
                /** @description With emulation: a card that goes first on each connection. Only operators are shown it */
                signOn?: string;
            } | null;
            /**
             * Format: int32
             * @description How long to wait for an answer. At most 327,670 except on full-duplex lines. For all lines. Default 2700; full-duplex: 1500; astm: 15000.
             */
            timeoutMs?: number;
            /**
             * Format: int32
             * @description Repeats after the first try. For all lines. Default 3; astm: 5. Stored without effect on async, full-duplex.
             */
            retries?: number;
            /**
             * Format: int32
             * @description Statistics are reported and zeroed when NAKs, check errors, format errors and retries exceed this. For all lines. Default 100.
             */
            threshold?: number;
            /**
             * Format: int32
             * @description The largest read or write count, MCW included. Except on astm lines it is at most 4096, which counts as 4095. For all lines. Default 4095; astm: 63997.
             */
            recordSize?: number;
            /** @description Bit/s. Behind a raw terminal server, give it so that reply timers allow for the wire. For all lines. Default 2400; adm2: 1200; tinet: 1200; asynchronous-burroughs: 1200; astm: 9600. */
            speed?: number;
            /**
             * @description Character parity. EBCDIC has none. For all lines. Default "none"; adm2: "even"; tinet: "even"; asynchronous-burroughs: "even"; synchronous-ascii: "odd".
             * @enum {string}
             */
            parity?: "none" | "odd" | "even";
            /** @description A dial-up line: DTR stays down until the application connects. For all lines. Default false. */
            switched?: boolean;
            /** @description An AT modem on the port, which dials a number or answers. It implies `switched` and `dsrSense`. For all lines. Default not set. */
            modem?: {
                /** @description The number: digits, `*`, `#`, `,` to pause, `W` to await a dial tone, `T` or `P` for tone or pulse. Without it the line answers */
                dial?: string;
                /** @description Command lines that follow the gateway's own before each call, such as `&Q1`. The `AT` may be left out */
                init?: string[];
                /**
                 * @description What shows that a call has ended: DCD, DSR on a half-duplex modem, the words NO CARRIER, or nothing. Default `dcd`, and `text` on a port with no signals
                 * @enum {string}
                 */
                carrier?: "dcd" | "dsr" | "text" | "none";
                /**
                 * Format: int32
                 * @description A mailbox hangs up when no message has passed for this long. Default 30000
                 */
                idleMs?: number;
                /**
                 * Format: int32
                 * @description A mailbox's pause after a dial that failed, or a call that delivered nothing. Default 60000
                 */
                redialMs?: number;
            } | null;
            /** @description Start a full-size trace with the line. For all lines. Default false. */
            trace?: boolean;
            /** @description A SETMODE that changes `switched` also drops or raises DTR. For all lines. Default true. */
            setmodeControlsDtr?: boolean;
            /** @description Calls give 140 while DSR is down. Turn it off for a three-wire cable. For all lines. Default true. */
            dsrSense?: boolean;
            /** @description Have the kernel turn an RS-485 transceiver around. For all lines. Default false. */
            rs485?: boolean;
            /** @description RS-485: RTS is high while sending (false: low). For all lines. Default true. */
            rs485RtsOnSend?: boolean;
            /**
             * Format: int32
             * @description RS-485: the pause between keying and the first bit. For all lines. Default 0.
             */
            rs485DelayBeforeMs?: number;
            /**
             * Format: int32
             * @description RS-485: the pause between the last bit and unkeying. For all lines. Default 0.
             */
            rs485DelayAfterMs?: number;
            /**
             * @description The kind of circuit. Asynchronous lines are always full; for keying see `clearRts`. For all lines. Default "full"; synchronous: "half". Stored without effect on all lines.
             * @enum {string}
             */
            duplex?: "half" | "full";
            /**
             * @description Envoy's buffer source. Full-duplex lines need dedicated. For all lines. Default "pooled"; full-duplex: "dedicated". Stored without effect on all lines.
             * @enum {string}
             */
            buffering?: "pooled" | "dedicated";
            /**
             * @description Envoy's controller units. Full-duplex lines need 1. For all lines. Default 1; full-duplex: 1; synchronous: 2. Stored without effect on all lines.
             * @enum {integer}
             */
            units?: 1 | 2;
            /** @description Force events to the console. Every event is logged anyway. For all lines. Default false. Stored without effect on all lines. */
            consoleEvents?: boolean;
            /**
             * Format: int32
             * @description How often Envoy probes an idle concentrator. For all lines. Default 10000. Stored without effect on all lines.
             */
            idleTimerMs?: number;
            /** @description Start Envoy's handler in the debugger. For all lines. Default false. Stored without effect on all lines. */
            inspect?: boolean;
            /** @description Drop the copy of our own output that a two-wire RS-485 adapter hands back. For all lines. Default false. */
            cancelEcho?: boolean;
            /**
             * Format: int32
             * @description Hold output for this long after the port has opened or DTR has risen, for a device that restarts then. For all lines. Default 0.
             */
            settleMs?: number;
            /** @description The line is byte-synchronous. For burroughs. Default false. */
            synchronous?: boolean;
            /**
             * @description The line code. Burroughs is always ASCII. For synchronous lines. Default "ebcdic"; burroughs: "ascii"; asynchronous: "ascii".
             * @enum {string}
             */
            code?: "ebcdic" | "ascii";
            /**
             * @description The EBCDIC translation table. For synchronous lines. Default "envoy". Stored without effect on synchronous-ascii.
             * @enum {string}
             */
            codePage?: "envoy" | "cp037" | "cp500" | "cp1047";
            /**
             * @description The block check. LRC needs ASCII. For synchronous lines. Default "crc16"; burroughs: "lrc"; asynchronous: "lrc".
             * @enum {string}
             */
            blockCheck?: "crc16" | "ccitt" | "lrc";
            /**
             * Format: int32
             * @description Leading SYNs. An odd value sends one more, and 0 sends 2. For synchronous lines. Default 3.
             */
            syncs?: number;
            /**
             * Format: int32
             * @description The size of intermediate blocks of transparent text; 0 is none. For synchronous lines, adm2, tinet, burroughs. Default 0. Stored without effect on full-duplex, adm2, tinet, burroughs.
             */
            itbBytes?: number;
            /** @description Silence after a block gives 162, not 171. For synchronous lines. Default false. Stored without effect on full-duplex, burroughs. */
            errDiff?: boolean;
            /**
             * @description `hercules` sends and expects no SYN, pad or check, as the Hercules 2703 does. For synchronous lines. Default "standard".
             * @enum {string}
             */
            envelope?: "standard" | "hercules";
            /** @description CONTROL 18 and 19 drop DTR. For synchronous lines. Default false. */
            dropDtr?: boolean;
            /** @description Lost CTS is a modem error. For synchronous lines. Default true. */
            ctsSense?: boolean;
            /** @description Lost carrier is a modem error. For full-duplex circuits only. For synchronous lines. Default false. */
            carrierSense?: boolean;
            /** @description Wait for the far end's carrier to drop before raising RTS. For synchronous lines. Default true; full-duplex: false. */
            waitCarrierDrop?: boolean;
            /** @description Drop RTS after each transmission. For synchronous lines. Default true; full-duplex: false. */
            clearRts?: boolean;
            /**
             * @description Bits in a character. The wire always has 8, and any other value raises a notice. For synchronous lines. Default 8. Stored without effect on all lines.
             * @enum {integer}
             */
            syncDataBits?: 5 | 6 | 7 | 8;
            /**
             * @description Envoy's style of acknowledgment, which its manual does not describe. For synchronous lines. Default "bisync". Stored without effect on all lines.
             * @enum {string}
             */
            ackSequence?: "ascii" | "bisync";
            /**
             * @description On a clocked port: the signal levels. A card that has jumpers for them ignores it. For synchronous lines. Default "rs232".
             * @enum {string}
             */
            electrical?: "rs232" | "rs422" | "v35";
            /**
             * @description On a clocked port: take both clocks from the modem, or make one at `speed` and put it on pin 24. For synchronous lines. Default "modem".
             * @enum {string}
             */
            clock?: "modem" | "internal";
            /** @description On a clocked port: receive only while DCD is up, for a modem whose clock stops with its carrier. For synchronous lines. Default false. */
            receiveNeedsCarrier?: boolean;
            /**
             * @description Who wins when both ends bid. The two ends must differ. An ASTM instrument is the primary. For bisync-point-to-point, burroughs, astm. Default "primary"; asynchronous: "secondary".
             * @enum {string}
             */
            station?: "primary" | "secondary";
            /** @description SWIFT's block check and recovery. For bisync-point-to-point. Default false. */
            swift?: boolean;
            /** @description No bids or alternation: each side answers with text or ACK0. For bisync-point-to-point. Default false. */
            multileaving?: boolean;
            /** @description The stations exchange IDs on connecting. For bisync-point-to-point, burroughs. Default false. Stored without effect on burroughs. */
            idExchange?: boolean;
            /** @description Answer NAK to a frame whose number is out of turn. Turn it off for a sender that misnumbers. For astm. Default true. */
            checkFrameNumbers?: boolean;
            /**
             * Format: int32
             * @description Receive buffers; 0 and 1 stand for 2. For full-duplex. Default 2.
             */
            buffers?: number;
            /**
             * Format: int32
             * @description The receive space in 16-bit words; 0 stands for 1024. At most 32,767 on async lines. For full-duplex, async. Default 0; full-duplex: 1024.
             */
            bufferWords?: number;
            /** @description Report the NASDAQ subtypes. The wire is the same. For full-duplex. Default false. */
            nasdaq?: boolean;
            /** @description In place of `port`: the line whose read unit this one is. For full-duplex. Default not set. */
            multi?: string | null;
            /** @description Deliver and send stand-alone control sequences such as ENQ and ACK0. For full-duplex. Default false. */
            controlSequences?: boolean;
            /**
             * Format: int32
             * @description The pause between polling passes. For bisync-supervisor, adm2, tinet. Default 0.
             */
            pollIntervalMs?: number;
            /** @description The line has Envoy's TYPE (7,10), and shows that subtype. Nothing changes on the wire. For bisync-supervisor, adm2. Default false. */
            burroughsMultipoint?: boolean;
            /** @description Go on polling after a station's EOT, and do not report 163. For bisync-supervisor. Default false. */
            pollOnEot?: boolean;
            /** @description Send EOT before each poll and select. For bisync-supervisor. Default true. */
            leadEot?: boolean;
            /** @description Send SYNs again after the leading EOT. It cannot be turned off. For bisync-supervisor. Default true. Stored without effect on all lines. */
            resyncAfterEot?: boolean;
            /** @description Answer WACK to a select with ENQ, without limit, and do not report 169. For bisync-supervisor. Default false. */
            waitOnWackSelect?: boolean;
            /** @description Answer WACK to a block with ENQ, without limit, and do not report 174. For bisync-supervisor. Default false. */
            waitOnWackText?: boolean;
            /**
             * @description The acknowledgment of the first block after a poll. For bisync-supervisor. Default "ack1".
             * @enum {string}
             */
            firstAck?: "ack1" | "ack0";
            /**
             * Format: int32
             * @description The first character of the poll address. The address list alone decides matches. For bisync-tributary. Default 0. Stored without effect on all lines.
             */
            pollAddress?: number;
            /**
             * Format: int32
             * @description The first character of the select address, likewise. For bisync-tributary. Default 0. Stored without effect on all lines.
             */
            selectAddress?: number;
            /**
             * @description Bits in a character, without its parity. For asynchronous lines. Default 8; adm2: 7; tinet: 7; asynchronous-burroughs: 7.
             * @enum {integer}
             */
            dataBits?: 5 | 6 | 7 | 8;
            /**
             * @description Stop bits. With 5 data bits, 2 means 1.5. For asynchronous lines. Default 1.
             * @enum {integer}
             */
            stopBits?: 1 | 2;
            /**
             * @description Who adds and checks parity. `gateway` carries it as one more data bit. For asynchronous lines. Default "port".
             * @enum {string}
             */
            parityBy?: "port" | "gateway";
            /**
             * @description Flow control by the port. `xonxoff` is not binary-safe. For asynchronous lines. Default "none".
             * @enum {string}
             */
            flowControl?: "none" | "rtscts" | "xonxoff";
            /**
             * Format: int32
             * @description Envoy's TCHAR: its low 7 bits, with and without the top bit, end a block; with 0x80 set they are stripped. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar1?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar2?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar3?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar4?: number | null;
            /** @description Byte values that end a block, and stay in it. Replaces a profile's terminating TCHARs. For async. Default []. */
            terminators?: number[];
            /** @description Byte values that are dropped from input. Replaces a profile's stripping TCHARs. For async. Default []. */
            strip?: number[];
            /** @description The shapes of the device's messages, in place of `terminators` and `etx`. The first that fits is taken. For async. Default not set. */
            frames?: components["schemas"]["FrameShape"][] | null;
            /** @description The encoding of `text`, both ways, such as `latin1`, `windows-1252` or `cp437`. For async. Default "utf-8". */
            charset?: string;
            /**
             * Format: int32
             * @description The character that `bytesAfterEtx` counts from. For async. Default 3.
             */
            etx?: number;
            /**
             * Format: int32
             * @description End a block this many bytes after `etx`, whatever their values; 0 is off. For async. Default 0.
             */
            bytesAfterEtx?: number;
            /**
             * Format: int32
             * @description Silence that ends a block; 0 is never. When not set: 4 character times and at least 20 ms, or 0 with `frames`. For async. Default not set.
             */
            idleGapMs?: number | null;
            /** @description Receive from OPEN to CLOSE, through WRITEs and errors, and queue up to 1 MiB. For async. Default true. */
            continuousReceive?: boolean;
            /** @description Receive only. READ never times out. For async. Default false. */
            readOnly?: boolean;
            /** @description An incoming break ends the call with 111. For async. Default false. */
            breakDetect?: boolean;
            /** @description The next break lasts until the next WRITE or SETMODE. For async. Default false. */
            continuousBreak?: boolean;
            /** @description Check the parity of input. For asynchronous lines. Default true. */
            checkParity?: boolean;
            /** @description CONTROL 17 runs the Bell 212 speed detection. No port here has its lead, so it chooses 300 bit/s. For async. Default false. */
            speedDetect?: boolean;
            /** @description Hold output while secondary CTS is on. No port here has that lead. For async. Default false. Stored without effect on all lines. */
            pauseOnSecondaryCts?: boolean;
            /** @description Envoy's echo attribute, which its manual shows but does not describe. For async. Default false. Stored without effect on all lines. */
            echo?: boolean;
        };
        /** @description Keys to change. Null takes a key back to its default. */
        LineChanges: {
            /**
             * @description The data-link protocol
             * @enum {string}
             */
            protocol?: "bisync-point-to-point" | "bisync-supervisor" | "bisync-tributary" | "full-duplex" | "adm2" | "tinet" | "burroughs" | "async" | "astm";
            /** @description A tty path, or a `pty://`, `tcp://`, `tcp-listen://`, `rfc2217://` or `virtual://` address. For all lines. Default not set. */
            port?: string | null;
            /** @description The port that PRIMARY (SWITCH) moves the line to. For all lines. Default not set. */
            backupPort?: string | null;
            /** @description A profile that gives defaults for the other keys. For all lines. Default not set. */
            profile?: string | null;
            /** @description Start the line when it is defined and when the gateway starts. For all lines. Default true. */
            autostart?: boolean | null;
            /** @description Of several gateways, those that can reach the port, best first. When not set: any for `tcp://` and `rfc2217://`, and else the one that first defined the line. For all lines. Default not set. */
            nodes?: string[] | null;
            /** @description Makes the gateway the application, with an inbox and an outbox. For all lines. Default not set. */
            mailbox?: {
                /** @description Multipoint lines: the poll addresses, which are entries 0 and up */
                poll?: string[];
                /** @description Multipoint lines: the select addresses, whose entries follow */
                select?: string[];
                /** @description BISYNC supervisor: for each of `select`, the address to poll when it answers a select with RVI, as a 3270 does */
                specificPoll?: string[];
                /**
                 * Format: int32
                 * @description The most text or data in one block. Default: what recordSize allows; 240 on an astm line; 510 for a 3780 and 396 for a 2780
                 */
                blockBytes?: number;
                /**
                 * Format: int64
                 * @description Messages in the inbox at which nothing more is acknowledged. Default 100000
                 */
                inboxLimit?: number;
                /**
                 * Format: int64
                 * @description Bytes in the inbox at which nothing more is acknowledged. Default 268435456
                 */
                inboxBytes?: number;
                /**
                 * Format: int64
                 * @description Queued and in-doubt messages at which a POST gets 429. Default 10000
                 */
                outboxLimit?: number;
                /**
                 * Format: int64
                 * @description Queued, in-doubt and failed bytes at which a POST gets 429. Default 268435456
                 */
                outboxBytes?: number;
                /**
                 * Format: int32
                 * @description Tries after which a message has failed. Default 10
                 */
                maxTries?: number;
                /** @description Send again what may have arrived, at the risk of doubling it. Default false */
                resendInDoubt?: boolean;
                /**
                 * Format: int64
                 * @description How long delivered and failed messages stay in the outbox. Default 604800000
                 */
                retentionMs?: number;
                /**
                 * Format: int32
                 * @description The longest pause between polls of a silent station. Default: ten timeouts for each station that is silent
                 */
                slowPollMs?: number;
                /**
                 * @description BISYNC point-to-point: each message is a file, as this IBM machine sends and receives it
                 * @enum {string}
                 */
                emulation?: "2780" | "3780";
                /**
                 * Format: int32
                 * @description With emulation: the longest line sent, and the width of a transparent card. Default 80
                 */
                columns?: number;
                /** @description With emulation 3780: send runs of blanks as counts. Default false */
                compress?: boolean;
                /**
                 * @description With emulation: what transparent blocks hold. With `text` they hold cards, in both directions. Default `data`
                 * @enum {string}
                 */
                transparent?: "data" | "text";
                /**
                 * @description With emulation: a received file ends at the EOT after an ETX, or at each ETX. Default `eot`
                 * @enum {string}
                 */
                fileEnd?: "eot" | "etx";
                /** @description With emulation: a card that goes first on each connection. Only operators are shown it */
                signOn?: string;
            } | null;
            /**
             * Format: int32
             * @description How long to wait for an answer. At most 327,670 except on full-duplex lines. For all lines. Default 2700; full-duplex: 1500; astm: 15000.
             */
            timeoutMs?: number | null;
            /**
             * Format: int32
             * @description Repeats after the first try. For all lines. Default 3; astm: 5. Stored without effect on async, full-duplex.
             */
            retries?: number | null;
            /**
             * Format: int32
             * @description Statistics are reported and zeroed when NAKs, check errors, format errors and retries exceed this. For all lines. Default 100.
             */
            threshold?: number | null;
            /**
             * Format: int32
             * @description The largest read or write count, MCW included. Except on astm lines it is at most 4096, which counts as 4095. For all lines. Default 4095; astm: 63997.
             */
            recordSize?: number | null;
            /** @description Bit/s. Behind a raw terminal server, give it so that reply timers allow for the wire. For all lines. Default 2400; adm2: 1200; tinet: 1200; asynchronous-burroughs: 1200; astm: 9600. */
            speed?: number | null;
            /**
             * @description Character parity. EBCDIC has none. For all lines. Default "none"; adm2: "even"; tinet: "even"; asynchronous-burroughs: "even"; synchronous-ascii: "odd".
             * @enum {string|null}
             */
            parity?: "none" | "odd" | "even" | null;
            /** @description A dial-up line: DTR stays down until the application connects. For all lines. Default false. */
            switched?: boolean | null;
            /** @description An AT modem on the port, which dials a number or answers. It implies `switched` and `dsrSense`. For all lines. Default not set. */
            modem?: {
                /** @description The number: digits, `*`, `#`, `,` to pause, `W` to await a dial tone, `T` or `P` for tone or pulse. Without it the line answers */
                dial?: string;
                /** @description Command lines that follow the gateway's own before each call, such as `&Q1`. The `AT` may be left out */
                init?: string[];
                /**
                 * @description What shows that a call has ended: DCD, DSR on a half-duplex modem, the words NO CARRIER, or nothing. Default `dcd`, and `text` on a port with no signals
                 * @enum {string}
                 */
                carrier?: "dcd" | "dsr" | "text" | "none";
                /**
                 * Format: int32
                 * @description A mailbox hangs up when no message has passed for this long. Default 30000
                 */
                idleMs?: number;
                /**
                 * Format: int32
                 * @description A mailbox's pause after a dial that failed, or a call that delivered nothing. Default 60000
                 */
                redialMs?: number;
            } | null;
            /** @description Start a full-size trace with the line. For all lines. Default false. */
            trace?: boolean | null;
            /** @description A SETMODE that changes `switched` also drops or raises DTR. For all lines. Default true. */
            setmodeControlsDtr?: boolean | null;
            /** @description Calls give 140 while DSR is down. Turn it off for a three-wire cable. For all lines. Default true. */
            dsrSense?: boolean | null;
            /** @description Have the kernel turn an RS-485 transceiver around. For all lines. Default false. */
            rs485?: boolean | null;
            /** @description RS-485: RTS is high while sending (false: low). For all lines. Default true. */
            rs485RtsOnSend?: boolean | null;
            /**
             * Format: int32
             * @description RS-485: the pause between keying and the first bit. For all lines. Default 0.
             */
            rs485DelayBeforeMs?: number | null;
            /**
             * Format: int32
             * @description RS-485: the pause between the last bit and unkeying. For all lines. Default 0.
             */
            rs485DelayAfterMs?: number | null;
            /**
             * @description The kind of circuit. Asynchronous lines are always full; for keying see `clearRts`. For all lines. Default "full"; synchronous: "half". Stored without effect on all lines.
             * @enum {string|null}
             */
            duplex?: "half" | "full" | null;
            /**
             * @description Envoy's buffer source. Full-duplex lines need dedicated. For all lines. Default "pooled"; full-duplex: "dedicated". Stored without effect on all lines.
             * @enum {string|null}
             */
            buffering?: "pooled" | "dedicated" | null;
            /** @description Envoy's controller units. Full-duplex lines need 1. For all lines. Default 1; full-duplex: 1; synchronous: 2. Stored without effect on all lines. */
            units?: (1 | 2) | null;
            /** @description Force events to the console. Every event is logged anyway. For all lines. Default false. Stored without effect on all lines. */
            consoleEvents?: boolean | null;
            /**
             * Format: int32
             * @description How often Envoy probes an idle concentrator. For all lines. Default 10000. Stored without effect on all lines.
             */
            idleTimerMs?: number | null;
            /** @description Start Envoy's handler in the debugger. For all lines. Default false. Stored without effect on all lines. */
            inspect?: boolean | null;
            /** @description Drop the copy of our own output that a two-wire RS-485 adapter hands back. For all lines. Default false. */
            cancelEcho?: boolean | null;
            /**
             * Format: int32
             * @description Hold output for this long after the port has opened or DTR has risen, for a device that restarts then. For all lines. Default 0.
             */
            settleMs?: number | null;
            /** @description The line is byte-synchronous. For burroughs. Default false. */
            synchronous?: boolean | null;
            /**
             * @description The line code. Burroughs is always ASCII. For synchronous lines. Default "ebcdic"; burroughs: "ascii"; asynchronous: "ascii".
             * @enum {string|null}
             */
            code?: "ebcdic" | "ascii" | null;
            /**
             * @description The EBCDIC translation table. For synchronous lines. Default "envoy". Stored without effect on synchronous-ascii.
             * @enum {string|null}
             */
            codePage?: "envoy" | "cp037" | "cp500" | "cp1047" | null;
            /**
             * @description The block check. LRC needs ASCII. For synchronous lines. Default "crc16"; burroughs: "lrc"; asynchronous: "lrc".
             * @enum {string|null}
             */
            blockCheck?: "crc16" | "ccitt" | "lrc" | null;
            /**
             * Format: int32
             * @description Leading SYNs. An odd value sends one more, and 0 sends 2. For synchronous lines. Default 3.
             */
            syncs?: number | null;
            /**
             * Format: int32
             * @description The size of intermediate blocks of transparent text; 0 is none. For synchronous lines, adm2, tinet, burroughs. Default 0. Stored without effect on full-duplex, adm2, tinet, burroughs.
             */
            itbBytes?: number | null;
            /** @description Silence after a block gives 162, not 171. For synchronous lines. Default false. Stored without effect on full-duplex, burroughs. */
            errDiff?: boolean | null;
            /**
             * @description `hercules` sends and expects no SYN, pad or check, as the Hercules 2703 does. For synchronous lines. Default "standard".
             * @enum {string|null}
             */
            envelope?: "standard" | "hercules" | null;
            /** @description CONTROL 18 and 19 drop DTR. For synchronous lines. Default false. */
            dropDtr?: boolean | null;
            /** @description Lost CTS is a modem error. For synchronous lines. Default true. */
            ctsSense?: boolean | null;
            /** @description Lost carrier is a modem error. For full-duplex circuits only. For synchronous lines. Default false. */
            carrierSense?: boolean | null;
            /** @description Wait for the far end's carrier to drop before raising RTS. For synchronous lines. Default true; full-duplex: false. */
            waitCarrierDrop?: boolean | null;
            /** @description Drop RTS after each transmission. For synchronous lines. Default true; full-duplex: false. */
            clearRts?: boolean | null;
            /** @description Bits in a character. The wire always has 8, and any other value raises a notice. For synchronous lines. Default 8. Stored without effect on all lines. */
            syncDataBits?: (5 | 6 | 7 | 8) | null;
            /**
             * @description Envoy's style of acknowledgment, which its manual does not describe. For synchronous lines. Default "bisync". Stored without effect on all lines.
             * @enum {string|null}
             */
            ackSequence?: "ascii" | "bisync" | null;
            /**
             * @description On a clocked port: the signal levels. A card that has jumpers for them ignores it. For synchronous lines. Default "rs232".
             * @enum {string|null}
             */
            electrical?: "rs232" | "rs422" | "v35" | null;
            /**
             * @description On a clocked port: take both clocks from the modem, or make one at `speed` and put it on pin 24. For synchronous lines. Default "modem".
             * @enum {string|null}
             */
            clock?: "modem" | "internal" | null;
            /** @description On a clocked port: receive only while DCD is up, for a modem whose clock stops with its carrier. For synchronous lines. Default false. */
            receiveNeedsCarrier?: boolean | null;
            /**
             * @description Who wins when both ends bid. The two ends must differ. An ASTM instrument is the primary. For bisync-point-to-point, burroughs, astm. Default "primary"; asynchronous: "secondary".
             * @enum {string|null}
             */
            station?: "primary" | "secondary" | null;
            /** @description SWIFT's block check and recovery. For bisync-point-to-point. Default false. */
            swift?: boolean | null;
            /** @description No bids or alternation: each side answers with text or ACK0. For bisync-point-to-point. Default false. */
            multileaving?: boolean | null;
            /** @description The stations exchange IDs on connecting. For bisync-point-to-point, burroughs. Default false. Stored without effect on burroughs. */
            idExchange?: boolean | null;
            /** @description Answer NAK to a frame whose number is out of turn. Turn it off for a sender that misnumbers. For astm. Default true. */
            checkFrameNumbers?: boolean | null;
            /**
             * Format: int32
             * @description Receive buffers; 0 and 1 stand for 2. For full-duplex. Default 2.
             */
            buffers?: number | null;
            /**
             * Format: int32
             * @description The receive space in 16-bit words; 0 stands for 1024. At most 32,767 on async lines. For full-duplex, async. Default 0; full-duplex: 1024.
             */
            bufferWords?: number | null;
            /** @description Report the NASDAQ subtypes. The wire is the same. For full-duplex. Default false. */
            nasdaq?: boolean | null;
            /** @description In place of `port`: the line whose read unit this one is. For full-duplex. Default not set. */
            multi?: string | null;
            /** @description Deliver and send stand-alone control sequences such as ENQ and ACK0. For full-duplex. Default false. */
            controlSequences?: boolean | null;
            /**
             * Format: int32
             * @description The pause between polling passes. For bisync-supervisor, adm2, tinet. Default 0.
             */
            pollIntervalMs?: number | null;
            /** @description The line has Envoy's TYPE (7,10), and shows that subtype. Nothing changes on the wire. For bisync-supervisor, adm2. Default false. */
            burroughsMultipoint?: boolean | null;
            /** @description Go on polling after a station's EOT, and do not report 163. For bisync-supervisor. Default false. */
            pollOnEot?: boolean | null;
            /** @description Send EOT before each poll and select. For bisync-supervisor. Default true. */
            leadEot?: boolean | null;
            /** @description Send SYNs again after the leading EOT. It cannot be turned off. For bisync-supervisor. Default true. Stored without effect on all lines. */
            resyncAfterEot?: boolean | null;
            /** @description Answer WACK to a select with ENQ, without limit, and do not report 169. For bisync-supervisor. Default false. */
            waitOnWackSelect?: boolean | null;
            /** @description Answer WACK to a block with ENQ, without limit, and do not report 174. For bisync-supervisor. Default false. */
            waitOnWackText?: boolean | null;
            /**
             * @description The acknowledgment of the first block after a poll. For bisync-supervisor. Default "ack1".
             * @enum {string|null}
             */
            firstAck?: "ack1" | "ack0" | null;
            /**
             * Format: int32
             * @description The first character of the poll address. The address list alone decides matches. For bisync-tributary. Default 0. Stored without effect on all lines.
             */
            pollAddress?: number | null;
            /**
             * Format: int32
             * @description The first character of the select address, likewise. For bisync-tributary. Default 0. Stored without effect on all lines.
             */
            selectAddress?: number | null;
            /** @description Bits in a character, without its parity. For asynchronous lines. Default 8; adm2: 7; tinet: 7; asynchronous-burroughs: 7. */
            dataBits?: (5 | 6 | 7 | 8) | null;
            /** @description Stop bits. With 5 data bits, 2 means 1.5. For asynchronous lines. Default 1. */
            stopBits?: (1 | 2) | null;
            /**
             * @description Who adds and checks parity. `gateway` carries it as one more data bit. For asynchronous lines. Default "port".
             * @enum {string|null}
             */
            parityBy?: "port" | "gateway" | null;
            /**
             * @description Flow control by the port. `xonxoff` is not binary-safe. For asynchronous lines. Default "none".
             * @enum {string|null}
             */
            flowControl?: "none" | "rtscts" | "xonxoff" | null;
            /**
             * Format: int32
             * @description Envoy's TCHAR: its low 7 bits, with and without the top bit, end a block; with 0x80 set they are stripped. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar1?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar2?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar3?: number | null;
            /**
             * Format: int32
             * @description As `tchar1`. For asynchronous lines. Default not set. Stored without effect on adm2, tinet, burroughs, astm.
             */
            tchar4?: number | null;
            /** @description Byte values that end a block, and stay in it. Replaces a profile's terminating TCHARs. For async. Default []. */
            terminators?: number[] | null;
            /** @description Byte values that are dropped from input. Replaces a profile's stripping TCHARs. For async. Default []. */
            strip?: number[] | null;
            /** @description The shapes of the device's messages, in place of `terminators` and `etx`. The first that fits is taken. For async. Default not set. */
            frames?: components["schemas"]["FrameShape"][] | null;
            /** @description The encoding of `text`, both ways, such as `latin1`, `windows-1252` or `cp437`. For async. Default "utf-8". */
            charset?: string | null;
            /**
             * Format: int32
             * @description The character that `bytesAfterEtx` counts from. For async. Default 3.
             */
            etx?: number | null;
            /**
             * Format: int32
             * @description End a block this many bytes after `etx`, whatever their values; 0 is off. For async. Default 0.
             */
            bytesAfterEtx?: number | null;
            /**
             * Format: int32
             * @description Silence that ends a block; 0 is never. When not set: 4 character times and at least 20 ms, or 0 with `frames`. For async. Default not set.
             */
            idleGapMs?: number | null;
            /** @description Receive from OPEN to CLOSE, through WRITEs and errors, and queue up to 1 MiB. For async. Default true. */
            continuousReceive?: boolean | null;
            /** @description Receive only. READ never times out. For async. Default false. */
            readOnly?: boolean | null;
            /** @description An incoming break ends the call with 111. For async. Default false. */
            breakDetect?: boolean | null;
            /** @description The next break lasts until the next WRITE or SETMODE. For async. Default false. */
            continuousBreak?: boolean | null;
            /** @description Check the parity of input. For asynchronous lines. Default true. */
            checkParity?: boolean | null;
            /** @description CONTROL 17 runs the Bell 212 speed detection. No port here has its lead, so it chooses 300 bit/s. For async. Default false. */
            speedDetect?: boolean | null;
            /** @description Hold output while secondary CTS is on. No port here has that lead. For async. Default false. Stored without effect on all lines. */
            pauseOnSecondaryCts?: boolean | null;
            /** @description Envoy's echo attribute, which its manual shows but does not describe. For async. Default false. Stored without effect on all lines. */
            echo?: boolean | null;
        };
        /** @description Envoy's counters. Crossing the line's threshold zeroes them. */
        LineStatistics: {
            /**
             * Format: int64
             * @description Blocks written, without repeats and control sequences
             */
            messagesSent: number;
            /**
             * Format: int64
             * @description Blocks delivered
             */
            messagesReceived: number;
            /**
             * Format: int64
             * @description NAKs from the far end
             */
            naksReceived: number;
            /**
             * Format: int64
             * @description Blocks with a bad check or bad parity
             */
            bccErrors: number;
            /**
             * Format: int64
             * @description Input that is no valid frame, or not valid then
             */
            formatErrors: number;
            /**
             * Format: int64
             * @description Repeats, whatever their cause
             */
            retries: number;
            /**
             * Format: int64
             * @description Blocks lost to parity or overrun
             */
            textErrors: number;
            /**
             * Format: int64
             * @description Blocks dropped because no receive buffer was free
             */
            noBuffer: number;
            /**
             * Format: int64
             * @description Bytes of async or full-duplex input that are in no message
             */
            droppedBytes: number;
            /**
             * Format: int64
             * @description With `cancelEcho`: transmissions whose echo differed or did not come
             */
            echoErrors: number;
            /**
             * Format: int64
             * @description The most receive buffers in use at once
             */
            buffersPeak: number;
            /** Format: date-time */
            sampledAt: string;
            /** Format: date-time */
            resetAt: string;
        };
        /** @description An open. Its `error` is that of the last call that ended or was refused. */
        Open: {
            id: string;
            line: string;
            /**
             * @description `stale`: the line was brought down after this open
             * @enum {string}
             */
            role: "primary" | "backup" | "stale";
            /** Format: int64 */
            leaseMs: number;
            /**
             * Format: int64
             * @description Guardian's error number; 0 is success
             */
            error: number;
            /** @description The same as a word, such as `eot-received` */
            errorName: string;
            lineState: components["schemas"]["LineState"];
            /** Format: int64 */
            ldev?: number;
            /** Format: int64 */
            deviceType: number;
            /** Format: int64 */
            deviceSubtype: number;
            /**
             * Format: int64
             * @description Guardian's open flags: always exclusive and nowait
             */
            openFlags: number;
            /** @description Those whose result has not been collected */
            operations: {
                id: string;
                /** @enum {string} */
                call: "read" | "write" | "writeread" | "control";
                done: boolean;
            }[];
        };
        OpenRequest: {
            /** @description The id of the primary open, to open the line as its backup */
            backupOf?: string;
            /**
             * Format: int32
             * @description The open is closed after this long with no request in flight. Default 60000
             */
            leaseMs?: number;
        };
        SetModeResult: {
            /**
             * Format: int64
             * @description Guardian's error number; 0 is success
             */
            error: number;
            /** @description The same as a word, such as `eot-received` */
            errorName: string;
            /**
             * @description Guardian's condition code: CCE goes with 0
             * @enum {string}
             */
            condition: "CCE" | "CCL" | "CCG";
            lineState: components["schemas"]["LineState"];
            /** @description The two parameters before the call */
            previous?: number[];
            previousAttributes?: components["schemas"]["LineAttributes"];
        };
        /** @description Either `function` with its parameters, or `attributes` by name. */
        SetModeRequest: {
            /**
             * Format: int64
             * @description Envoy's function number
             */
            function?: number;
            /**
             * Format: int64
             * @description In Envoy's units. Left out, it keeps its value
             */
            param1?: number;
            /**
             * Format: int64
             * @description Likewise. With neither, the call only reads
             */
            param2?: number;
            attributes?: components["schemas"]["LineAttributes"];
        };
        CallResult: {
            /**
             * Format: int64
             * @description Guardian's error number; 0 is success
             */
            error: number;
            /** @description The same as a word, such as `eot-received` */
            errorName: string;
            /**
             * @description Guardian's condition code: CCE goes with 0
             * @enum {string}
             */
            condition: "CCE" | "CCL" | "CCG";
            lineState: components["schemas"]["LineState"];
        };
        DefineListRequest: {
            /** @description The poll addresses, each standing alone. They are entries 0 and up */
            poll?: string[];
            /** @description The select addresses. Their entries follow the poll entries */
            select?: string[];
            /** @description Entries that start disabled */
            inactive?: number[];
            /**
             * Format: byte
             * @description Envoy's own table, in place of `poll` and `select`
             */
            list?: string;
            /**
             * Format: int64
             * @description With `list`: the length of an entry, in 16-bit words
             */
            addressSize?: number;
            /**
             * Format: int64
             * @description With `list`: poll entries plus select entries
             */
            entries?: number;
            /**
             * Format: int64
             * @description With `list`: how many are poll entries
             */
            pollCount?: number;
            /**
             * Format: int64
             * @description Supervisor: 0 (the default) polls without end, 1-127 is passes for each READ. Tributary: the answer to a select of an inactive address, 0 RVI, 1 WACK, 2 NAK
             */
            pollingType?: number;
        };
        /** @description `entry` with `active`, or `pollingType`, or `restoreNonresponding`. */
        ChangeListRequest: {
            /**
             * Format: int64
             * @description The entry to enable or disable
             */
            entry?: number;
            /** @description Goes with `entry` */
            active?: boolean;
            /**
             * Format: int64
             * @description Supervisor: the new polling type
             */
            pollingType?: number;
            /**
             * @description Supervisor: poll the silent stations again
             * @enum {boolean}
             */
            restoreNonresponding?: true;
        };
        CancelResult: {
            /**
             * Format: int64
             * @description Guardian's error number; 0 is success
             */
            error: number;
            /** @description The same as a word, such as `eot-received` */
            errorName: string;
            /**
             * @description Guardian's condition code: CCE goes with 0
             * @enum {string}
             */
            condition: "CCE" | "CCL" | "CCG";
            lineState: components["schemas"]["LineState"];
            /** @description The operation that was ended, or that had ended already */
            id: string;
            /** @enum {string} */
            call: "read" | "write" | "writeread" | "control";
            /** @description That operation's tag */
            tag?: number;
            /** @description False: it had ended already, and holds the line until its result is collected */
            cancelled: boolean;
        };
        CancelRequest: {
            /** @description CANCELREQ: cancel only an operation that was started with this tag */
            tag?: number;
        };
        /** @description An operation that has ended, with what happened on the line. */
        OperationResult: {
            id: string;
            /** @enum {boolean} */
            done: true;
            /**
             * Format: int64
             * @description Guardian's error number; 0 is success
             */
            error: number;
            /** @description The same as a word, such as `eot-received` */
            errorName: string;
            /**
             * @description Guardian's condition code: CCE goes with 0
             * @enum {string}
             */
            condition: "CCE" | "CCL" | "CCG";
            lineState: components["schemas"]["LineState"];
            /** @description The cause in words, where the number does not tell it */
            detail?: string;
            /** @description Any number; it comes back with the result */
            tag?: number;
            /** @description The other open of the pair made the call, and went without its result */
            inherited?: boolean;
            /**
             * Format: int64
             * @description Envoy's message control word
             */
            mcw: number;
            /**
             * Format: int64
             * @description Multipoint lines: the entry that answered, failed or was selected
             */
            entry?: number;
            /**
             * Format: int64
             * @description The bytes read or written, with the MCW's 2
             */
            count: number;
            /**
             * @description After a write, whether the far end has the block. Only after `no` can sending it again not double it
             * @enum {string}
             */
            delivery?: "yes" | "no" | "unknown";
            /** @description Async and full-duplex: this is only a part of a record, or a block of a message that has lost one */
            incomplete?: boolean;
            /**
             * Format: byte
             * @description What was received, as Envoy's buffer after the MCW
             */
            message?: string;
            /** @description Received text. On an async line, the block if it is valid in the line's `charset` */
            text?: string;
            /**
             * Format: byte
             * @description In place of `text`: transparent text, or ordinary text that is no string. On an async line, the block
             */
            data?: string;
            /** @description With `data`, on a line that has transparent text. True: bytes as they were on the wire. False: ordinary text, translated from the line's code. A message that has both kinds is wire bytes throughout */
            transparent?: boolean;
            heading?: string;
            /**
             * Format: int64
             * @description ADM-2: the function key that was pressed, 1-16
             */
            functionKey?: number;
            /** @description ADM-2: with the shift key */
            shifted?: boolean;
            /** @description TINET: the terminal's address */
            terminal?: string;
            /**
             * @description TINET: why the terminal sent
             * @enum {string}
             */
            key?: "start" | "supervisor-labor" | "labor-elapsed" | "labor" | "continuation";
            /**
             * Format: int64
             * @description TINET: the sequence count
             */
            sequence?: number;
            /** @description TINET: the fields that were keyed */
            fields?: components["schemas"]["TinetField"][];
            /**
             * @description What ended the received block
             * @enum {string}
             */
            end?: "ETX" | "ETB";
            /**
             * Format: int64
             * @description Burroughs: the block number, if it had one
             */
            blockNumber?: number;
            /** @description Tributary: the first block since the select */
            firstBlock?: boolean;
        };
        /** @description An operation that is still running. */
        PendingOperation: {
            id: string;
            /** @enum {boolean} */
            done: false;
        };
        ReadRequest: {
            /**
             * Format: int64
             * @description The room for the message and the MCW's 2 bytes. Default: the line's most
             */
            readCount?: number;
            /** @description Any number; it comes back with the result */
            tag?: number;
        };
        /** @description Exactly one of `text`, `data`, `hex` and `message`, or a protocol's named fields. */
        WriteRequest: {
            /** @description A string, which the gateway frames. On an async line it goes out in the line's `charset` */
            text?: string;
            /**
             * Format: byte
             * @description Bytes, framed as transparent text where the protocol has it
             */
            data?: string;
            /** @description The same as `data`, in hex, with or without spaces */
            hex?: string;
            /** @description Goes before the text, after SOH */
            heading?: string;
            /**
             * Format: int64
             * @description Multipoint lines: the entry of the address list to select
             */
            entry?: number;
            /**
             * Format: byte
             * @description Envoy's buffer after the MCW, control characters and all
             */
            message?: string;
            /**
             * @description What ends the block. Default ETX
             * @enum {string}
             */
            end?: "ETX" | "ETB";
            /**
             * Format: int32
             * @description Envoy's message control word, in place of `entry`
             */
            mcw?: number;
            /**
             * Format: int32
             * @description Burroughs: the block number to put before the block
             */
            blockNumber?: number;
            /**
             * @description ADM-2: a special select of `entries`
             * @enum {string}
             */
            select?: "fast" | "sequential" | "broadcast";
            /** @description ADM-2: the terminals of a special select */
            entries?: number[];
            /**
             * @description ADM-2 WRITEREAD: what terminal `entry` is to send
             * @enum {string}
             */
            send?: "line" | "page" | "message";
            /** @description ADM-2: with `send`, leave out protected fields */
            foregroundOnly?: boolean;
            /** @description ADM-2: put the address in a heading, for Burroughs poll/select terminals */
            burroughs?: boolean;
            /** @description TINET: the data to write */
            fields?: components["schemas"]["TinetField"][];
            /** @description TINET: a tutorial mask to write */
            mask?: {
                /**
                 * Format: int32
                 * @description The FIELD ID light that prompts for the field
                 */
                light: number;
                /**
                 * Format: int32
                 * @description The most characters; 0 or none is no limit
                 */
                length?: number;
            }[];
            /** @description TINET: the indicators to turn on */
            indicators?: ("reenter" | "alarm" | "enter" | "valid")[];
            /**
             * Format: int32
             * @description TINET: the sequence count
             */
            sequence?: number;
            /** @description Any number; it comes back with the result */
            tag?: number;
        };
        /** @description What WRITE takes, and what READ takes. */
        WriteReadRequest: {
            /** @description A string, which the gateway frames. On an async line it goes out in the line's `charset` */
            text?: string;
            /**
             * Format: byte
             * @description Bytes, framed as transparent text where the protocol has it
             */
            data?: string;
            /** @description The same as `data`, in hex, with or without spaces */
            hex?: string;
            /** @description Goes before the text, after SOH */
            heading?: string;
            /**
             * Format: int64
             * @description Multipoint lines: the entry of the address list to select
             */
            entry?: number;
            /**
             * Format: byte
             * @description Envoy's buffer after the MCW, control characters and all
             */
            message?: string;
            /**
             * @description What ends the block. Default ETX
             * @enum {string}
             */
            end?: "ETX" | "ETB";
            /**
             * Format: int32
             * @description Envoy's message control word, in place of `entry`
             */
            mcw?: number;
            /**
             * Format: int32
             * @description Burroughs: the block number to put before the block
             */
            blockNumber?: number;
            /**
             * @description ADM-2: a special select of `entries`
             * @enum {string}
             */
            select?: "fast" | "sequential" | "broadcast";
            /** @description ADM-2: the terminals of a special select */
            entries?: number[];
            /**
             * @description ADM-2 WRITEREAD: what terminal `entry` is to send
             * @enum {string}
             */
            send?: "line" | "page" | "message";
            /** @description ADM-2: with `send`, leave out protected fields */
            foregroundOnly?: boolean;
            /** @description ADM-2: put the address in a heading, for Burroughs poll/select terminals */
            burroughs?: boolean;
            /** @description TINET: the data to write */
            fields?: components["schemas"]["TinetField"][];
            /** @description TINET: a tutorial mask to write */
            mask?: {
                /**
                 * Format: int32
                 * @description The FIELD ID light that prompts for the field
                 */
                light: number;
                /**
                 * Format: int32
                 * @description The most characters; 0 or none is no limit
                 */
                length?: number;
            }[];
            /** @description TINET: the indicators to turn on */
            indicators?: ("reenter" | "alarm" | "enter" | "valid")[];
            /**
             * Format: int32
             * @description TINET: the sequence count
             */
            sequence?: number;
            /**
             * Format: int64
             * @description The room for the message and the MCW's 2 bytes. Default: the line's most
             */
            readCount?: number;
            /** @description Any number; it comes back with the result */
            tag?: number;
        };
        ControlRequest: {
            /** @description Envoy's number, or a name: connect 11, eot 13, wack or reenter 14, rvi, keep or break 15, ttd 16, dtr 17, hangup 18, disconnect 19, monitor 20 */
            operation: number | string;
            /**
             * Format: int64
             * @description For 13, 32768 + an entry arms a specific poll. For 17, 1 waits for DSR
             */
            parameter?: number;
            /** @description Any number; it comes back with the result */
            tag?: number;
        };
        TracePage: {
            frames: components["schemas"]["TraceFrame"][];
        };
        TraceFrame: {
            /**
             * Format: int64
             * @description Starts again when the gateway does
             */
            seq: number;
            /** Format: date-time */
            time: string;
            /**
             * @description A capture also has notes of calls, modem signals and events
             * @enum {string}
             */
            direction: "out" | "in" | "note";
            /**
             * Format: int64
             * @description The bytes on the wire, which a capture may have cut
             */
            length: number;
            hex: string;
            decoded: string;
        };
        CaptureOptions: {
            /** @description A label for the capture. No file is written */
            to?: string;
            /**
             * Format: int32
             * @description Records after which it stops. Default -1, no limit
             */
            count?: number;
            /**
             * Format: int32
             * @description Its size in pages of 2 KiB, 4-1024. Default 64. Only when starting
             */
            pages?: number;
            /**
             * Format: int32
             * @description Bytes kept of each record. Default 120
             */
            recordBytes?: number;
            /** @description When it is full, overwrite the oldest records and do not stop */
            wrap?: boolean;
            /** @description The kinds of record to keep. Default all */
            select?: ("EMSEVT" | "LINEINFO" | "LINERCVD" | "LINESEND" | "MDMSTATE" | "POLL" | "PSM" | "REQRCVD" | "REQRPLY" | "SPICMD" | "SPICMDCMPL")[];
        };
        EventPage: {
            events: components["schemas"]["Event"][];
            /**
             * Format: int64
             * @description The `after` of the next request
             */
            cursor: number;
        };
        Event: {
            /**
             * Format: int64
             * @description Only grows, across restarts
             */
            seq: number;
            /** Format: date-time */
            time: string;
            subsystem: string;
            /** Format: int64 */
            number: number;
            name: string;
            critical: boolean;
            line?: string;
            /** Format: int64 */
            ldev?: number;
            message: string;
            /** @description Details, which depend on the event */
            data: {
                [key: string]: unknown;
            };
        };
        /** @description An SPI command or response: the lossless twin of the binary buffer. */
        SpiBuffer: {
            /** @description GETVERSION, ABORT, ADD, ALTER, DELETE, INFO, LISTOBJECTS, STATUS, START, STOP, STATISTICS, RESETSTATS, SWITCH, TRACE; or a number */
            command: string | number;
            /** @description NULL, PROC, LINE, DEV, PROFILE, NODE; or a number. PROCESS and DEVICE are taken too. Default NULL */
            objectType?: string | number;
            /**
             * Format: int64
             * @description Records in one response: 0 (the default) is one, in no list; -1 is all that fit
             */
            maxResponses?: number;
            /**
             * @description Default: the WAN manager for DEV and PROFILE, otherwise Envoy
             * @example TANDEM.ENVOY.F40
             */
            subsystem?: string;
            /**
             * Format: int64
             * @description BUFLEN: the most bytes that the response may take. Default 3900
             */
            bufferLength?: number;
            /**
             * Format: int64
             * @description Kept by the codec, and not checked
             */
            checksum?: number;
            /** @description The highest version of any field in use, such as `F40` */
            fieldVersion?: string | number;
            /** Format: int64 */
            flags?: number;
            /** @description Filled in by the responder */
            serverVersion?: string | number;
            tokens?: components["schemas"]["SpiToken"][];
        };
        /** @description One token of an SPI buffer. */
        SpiToken: {
            /** @description A name from `/v1/spi/tokens`, whose prefix and case do not matter; or a code, `0x02020063` */
            name: string;
            /**
             * @description A subsystem ID: owner, name or number, version
             * @example TANDEM.ENVOY.F40
             */
            subsystem?: string;
            value?: string | number | boolean | unknown[] | { [key: string]: unknown } | null;
            /** @description The members of a list */
            tokens?: components["schemas"]["SpiToken"][];
            /**
             * Format: byte
             * @description In place of `value`: the value as it is on the wire
             */
            bytes?: string;
        };
        /** @description Everything that SPI names, with its number. */
        SpiCatalogue: {
            subsystems: {
                prefix: string;
                name: string;
                /** Format: int64 */
                number: number;
            }[];
            commands: {
                name: string;
                /** Format: int64 */
                number: number;
                meaning: string;
                scf: string;
                objects: string[];
                sensitive: boolean;
            }[];
            objectTypes: {
                name: string;
                /** Format: int64 */
                number: number;
                scf: string;
            }[];
            tokens: {
                name: string;
                /** Format: int64 */
                number: number;
                meaning: string;
                subsystem: string;
                type: string;
                /** @description Data type, length and number, as on the wire */
                code: string;
                /** @description The names of an ENUM's values */
                values?: {
                    [key: string]: number;
                };
                /** @description The key of a line definition that it sets */
                attribute?: string;
            }[];
            errors: {
                name: string;
                /** Format: int64 */
                number: number;
                meaning: string;
                subsystem: string;
                warning: boolean;
            }[];
        };
        ScfResult: {
            /** @description No command failed. A warning is no failure */
            ok: boolean;
            /** @description What `linegate scf` would print */
            output: string;
            /** @description What ASSUME has set. Send it back with the next command */
            assume?: string;
        };
        ScfCommand: {
            /** @description One or more SCF commands */
            command: string;
            /** @description The `assume` of the previous answer */
            assume?: string;
        };
        GatewayHealth: {
            /** @enum {string} */
            status: "ok";
            version: string;
            tokenRequired: boolean;
            /** @description The same on all nodes of one database, and on no other gateway */
            storeId: string;
        };
        Caller: {
            name: string;
            /** @enum {string} */
            role: "observer" | "application" | "operator";
            lines?: string[];
        };
        PortList: {
            ports: components["schemas"]["SerialPort"][];
        };
        SerialPort: {
            path: string;
            /** @description A path that stays the same when the adapter is plugged in elsewhere */
            stablePath?: string;
            driver?: string;
            description?: string;
            manufacturer?: string;
            serialNumber?: string;
            /** @description The line that holds it */
            line?: string;
        };
        ProtocolList: {
            protocols: components["schemas"]["Protocol"][];
        };
        Protocol: {
            /** @enum {string} */
            name: "bisync-point-to-point" | "bisync-supervisor" | "bisync-tributary" | "full-duplex" | "adm2" | "tinet" | "burroughs" | "async" | "astm";
            title: string;
            synchronous: boolean;
            multipoint: boolean;
            /**
             * @description Who may send when: either end by bidding, by polls, or at any time
             * @enum {string}
             */
            discipline: "contention" | "supervisor" | "tributary" | "unacknowledged" | "transfer";
            /** @description What a person types is sent as `fields`, and not as `text` */
            typesFields: boolean;
            calls: string[];
            /** @description Its CONTROL operations, by name */
            controls: {
                [key: string]: number;
            };
            attributes: {
                name: string;
                meaning: string;
                type: {
                    /** @enum {string} */
                    kind: "boolean" | "integer" | "number" | "enum" | "bytes" | "string" | "mailbox" | "frames" | "nodes" | "modem";
                    min?: number;
                    max?: number;
                    /** Format: int64 */
                    maxLength?: number;
                    values?: (string | number)[];
                };
                default?: unknown;
                /** @description It is stored, and has no effect */
                inert: boolean;
            }[];
        };
        ProfileList: {
            profiles: components["schemas"]["Profile"][];
        };
        Profile: {
            name: string;
            template: string;
            attributes: components["schemas"]["LineAttributes"];
        };
        Readiness: {
            /** @enum {string} */
            status: "ready";
        };
        NodeList: {
            nodes: components["schemas"]["GatewayNode"][];
            /** @description Each commit waits for a standby of the database. If not, a failover of the database can lose what was acknowledged */
            synchronousStandby?: boolean;
        };
        GatewayNode: {
            name: string;
            /** @description Where the other nodes reach it */
            url: string;
            /** @description Its lease holds */
            alive: boolean;
            /**
             * Format: int64
             * @description How many lines it has
             */
            lines: number;
            version: string;
        };
        LineMove: {
            /** @description The node's name */
            node: string;
        };
        OpenApiDocument: {
            [key: string]: unknown;
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    listOutbox: {
        parameters: {
            query?: {
                state?: components["schemas"]["OutboxState"];
                /** @description Give only the message that was posted with this Idempotency-Key */
                key?: string;
                /** @description Also give what was posted, unless it was delivered */
                content?: boolean;
                /** @description Give the messages after this id. With neither this nor `state`: the newest ones */
                after?: number;
                /** @description The most messages to give */
                limit?: number;
            };
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The messages, oldest first. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "messages": [
                     *         {
                     *           "id": "7",
                     *           "state": "delivered",
                     *           "size": 7,
                     *           "tries": 1,
                     *           "queuedAt": "2026-01-05T09:30:00.000Z",
                     *           "error": 0,
                     *           "errorName": "ok",
                     *           "finishedAt": "2026-01-05T09:30:00.000Z"
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["OutboxPage"];
                };
            };
            /** @description The line has no mailbox (2). The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    sendMessage: {
        parameters: {
            query?: {
                /** @description How long to wait for the message to be delivered, to fail or to be in doubt */
                waitMs?: number;
            };
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "text": "PAY 100"
                 *     }
                 */
                "application/json": components["schemas"]["SendRequest"];
            };
        };
        responses: {
            /** @description The message has finished. */
            200: {
                headers: {
                    /** @description Where to ask what became of the message */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "state": "delivered",
                     *       "size": 7,
                     *       "tries": 1,
                     *       "queuedAt": "2026-01-05T09:30:00.000Z",
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "finishedAt": "2026-01-05T09:30:00.000Z"
                     *     }
                     */
                    "application/json": components["schemas"]["OutboxMessage"];
                };
            };
            /** @description The message is stored, and will be sent. */
            202: {
                headers: {
                    /** @description Where to ask what became of the message */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "state": "queued",
                     *       "size": 7,
                     *       "tries": 0,
                     *       "queuedAt": "2026-01-05T09:30:00.000Z"
                     *     }
                     */
                    "application/json": components["schemas"]["OutboxMessage"];
                };
            };
            /** @description The line has no mailbox (2). The line cannot carry a character (590), or the message is too long (21). The line's name is malformed (13). A parameter is out of range (590). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 25165824 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The outbox is full (33). */
            429: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The disk is full (33). The line is being altered (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getMessage: {
        parameters: {
            query?: {
                /** @description How long to wait for the message to be delivered, to fail or to be in doubt */
                waitMs?: number;
                /** @description Also give what was posted, unless it was delivered */
                content?: boolean;
            };
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that the operation or message was given */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The message. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "state": "delivered",
                     *       "size": 7,
                     *       "tries": 1,
                     *       "queuedAt": "2026-01-05T09:30:00.000Z",
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "finishedAt": "2026-01-05T09:30:00.000Z"
                     *     }
                     */
                    "application/json": components["schemas"]["OutboxMessage"];
                };
            };
            /** @description The line has no mailbox (2). The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such message: it was withdrawn, or is past its retention (14). There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    withdrawMessage: {
        parameters: {
            query?: {
                /** @description Withdraw it only if it is in this state */
                state?: "queued" | "sending" | "delivered" | "failed" | "in-doubt";
            };
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that the operation or message was given */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Withdrawn. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The line has no mailbox (2). The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such message: it was withdrawn, or is past its retention (14). There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description It is being sent, or is not in `state` (160). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The disk is full (33). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    requeueMessage: {
        parameters: {
            query?: {
                /** @description How long to wait for the message to be delivered, to fail or to be in doubt */
                waitMs?: number;
            };
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that the operation or message was given */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The message has finished. */
            200: {
                headers: {
                    /** @description Where to ask what became of the message */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "state": "delivered",
                     *       "size": 7,
                     *       "tries": 1,
                     *       "queuedAt": "2026-01-05T09:30:00.000Z",
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "finishedAt": "2026-01-05T09:30:00.000Z"
                     *     }
                     */
                    "application/json": components["schemas"]["OutboxMessage"];
                };
            };
            /** @description The message is stored, and will be sent. */
            202: {
                headers: {
                    /** @description Where to ask what became of the message */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "state": "queued",
                     *       "size": 7,
                     *       "tries": 0,
                     *       "queuedAt": "2026-01-05T09:30:00.000Z"
                     *     }
                     */
                    "application/json": components["schemas"]["OutboxMessage"];
                };
            };
            /** @description The line has no mailbox (2). The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such message: it was withdrawn, or is past its retention (14). There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description It is neither failed nor in doubt (160). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The outbox is full (33). */
            429: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The disk is full (33). The line is being altered (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    readInbox: {
        parameters: {
            query?: {
                /** @description Give the messages after this seq. Left out: from the oldest */
                after?: number;
                /** @description How long to wait for a message, if there is none yet */
                waitMs?: number;
                /** @description The most messages to give */
                limit?: number;
                /** @description BISYNC and Burroughs: also give each message's blocks */
                blocks?: boolean;
            };
            header?: {
                /** @description Resumes a stream of server-sent events, in place of `after` */
                "Last-Event-ID"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The messages, oldest first. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "messages": [
                     *         {
                     *           "seq": 12,
                     *           "text": "PAID 100",
                     *           "possibleDuplicate": false,
                     *           "receivedAt": "2026-01-05T09:30:00.000Z"
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["InboxPage"];
                    "text/event-stream": string;
                };
            };
            /** @description The line has no mailbox (2). The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    clearInbox: {
        parameters: {
            query: {
                /** @description The seq of the last message to remove */
                through: number;
            };
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Removed. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The line has no mailbox (2). `through` is missing (29). The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The disk is full (33). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    listLines: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The lines. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "lines": [
                     *         {
                     *           "name": "ENV1",
                     *           "state": "STARTED",
                     *           "health": "ok",
                     *           "problems": [],
                     *           "lineState": "CONTROL",
                     *           "definition": {
                     *             "protocol": "bisync-point-to-point",
                     *             "port": "/dev/ttyUSB0",
                     *             "speed": 9600
                     *           },
                     *           "deviceType": 7,
                     *           "deviceSubtype": 0,
                     *           "recordLength": 0,
                     *           "recordSize": 4095,
                     *           "ldev": 1,
                     *           "opens": 0,
                     *           "path": "primary",
                     *           "signals": {
                     *             "dsr": true,
                     *             "cts": true,
                     *             "dcd": false
                     *           },
                     *           "tracing": false,
                     *           "totals": {
                     *             "messagesSent": 0,
                     *             "messagesReceived": 0,
                     *             "naksReceived": 0,
                     *             "bccErrors": 0,
                     *             "formatErrors": 0,
                     *             "retries": 0,
                     *             "textErrors": 0,
                     *             "noBuffer": 0,
                     *             "droppedBytes": 0,
                     *             "echoErrors": 0,
                     *             "bytesSent": 0,
                     *             "bytesReceived": 0,
                     *             "portLosses": 0
                     *           }
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["LineList"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getLine: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The line. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    defineLine: {
        parameters: {
            query?: never;
            header?: {
                /** @description With `*` the request only creates, and never replaces */
                "If-None-Match"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "protocol": "bisync-point-to-point",
                 *       "port": "/dev/ttyUSB0",
                 *       "speed": 9600
                 *     }
                 */
                "application/json": components["schemas"]["LineDefinition"];
            };
        };
        responses: {
            /** @description Replaced, or unchanged. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description Defined. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description The port is no tty, or does not take a setting (590). The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The port is not on the allow-list (48). The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is open, or another line holds the port (12). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description It exists, and If-None-Match is `*` (12). */
            412: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There are too many lines (33). */
            429: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The disk is full (33). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    deleteLine: {
        parameters: {
            query?: {
                /** @description Abort an open line, and delete its mailbox's messages */
                force?: boolean;
            };
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Removed. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is open, its mailbox holds messages, or it has a read unit (12). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    alterLine: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "timeoutMs": 5000,
                 *       "speed": null
                 *     }
                 */
                "application/json": components["schemas"]["LineChanges"];
            };
        };
        responses: {
            /** @description The line. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description The port is no tty, or does not take a setting (590). The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The port is not on the allow-list (48). The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is open, or another line holds the port (12). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There are too many lines (33). */
            429: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The disk is full (33). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    startLine: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The line. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description The port is no tty, or does not take a setting (590). The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The port is not on the allow-list (48). The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is open, or another line holds the port (12). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The port is absent (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    stopLine: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The line. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is open (12). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    abortLine: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The line. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    switchLine: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The line. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description The line has no `backupPort` (29). The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The port is not on the allow-list (48). The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is open, or another line holds the port (12). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The port is absent (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getStatistics: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The counters. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "messagesSent": 12,
                     *       "messagesReceived": 12,
                     *       "naksReceived": 0,
                     *       "bccErrors": 0,
                     *       "formatErrors": 0,
                     *       "retries": 0,
                     *       "textErrors": 0,
                     *       "noBuffer": 0,
                     *       "droppedBytes": 0,
                     *       "echoErrors": 0,
                     *       "buffersPeak": 1,
                     *       "sampledAt": "2026-01-05T09:30:00.000Z",
                     *       "resetAt": "2026-01-05T08:00:00.000Z"
                     *     }
                     */
                    "application/json": components["schemas"]["LineStatistics"];
                };
            };
            /** @description The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    resetStatistics: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The counters. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "messagesSent": 12,
                     *       "messagesReceived": 12,
                     *       "naksReceived": 0,
                     *       "bccErrors": 0,
                     *       "formatErrors": 0,
                     *       "retries": 0,
                     *       "textErrors": 0,
                     *       "noBuffer": 0,
                     *       "droppedBytes": 0,
                     *       "echoErrors": 0,
                     *       "buffersPeak": 1,
                     *       "sampledAt": "2026-01-05T09:30:00.000Z",
                     *       "resetAt": "2026-01-05T08:00:00.000Z"
                     *     }
                     */
                    "application/json": components["schemas"]["LineStatistics"];
                };
            };
            /** @description The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    openLine: {
        parameters: {
            query?: never;
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                /**
                 * @example {
                 *       "leaseMs": 60000
                 *     }
                 */
                "application/json": components["schemas"]["OpenRequest"];
            };
        };
        responses: {
            /** @description The open. */
            201: {
                headers: {
                    /** @description The open's path */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "0d5c1f0e-8f0b-4c57-9a59-3f6f2f3c7a11",
                     *       "line": "ENV1",
                     *       "role": "primary",
                     *       "leaseMs": 60000,
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "lineState": "CONTROL",
                     *       "ldev": 1,
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "openFlags": 17,
                     *       "operations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Open"];
                };
            };
            /** @description The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is already open, has a mailbox, or the backup does not match (12). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getOpen: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The open. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "0d5c1f0e-8f0b-4c57-9a59-3f6f2f3c7a11",
                     *       "line": "ENV1",
                     *       "role": "primary",
                     *       "leaseMs": 60000,
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "lineState": "CONTROL",
                     *       "ldev": 1,
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "openFlags": 17,
                     *       "operations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Open"];
                };
            };
            /** @description The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    closeOpen: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Closed. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    setMode: {
        parameters: {
            query?: never;
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "function": 15,
                 *       "param1": 500
                 *     }
                 */
                "application/json": components["schemas"]["SetModeRequest"];
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "CONTROL",
                     *       "previous": [
                     *         270,
                     *         3
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["SetModeResult"];
                };
            };
            /** @description The line has no such function (2), or the port does not take the setting (590). The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An operation is pending (27), or the line type cannot change in this state (160). The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    defineList: {
        parameters: {
            query?: never;
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "poll": [
                 *         "PA",
                 *         "PB"
                 *       ],
                 *       "select": [
                 *         "Sa",
                 *         "Sb"
                 *       ]
                 *     }
                 */
                "application/json": components["schemas"]["DefineListRequest"];
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "CONTROL"
                     *     }
                     */
                    "application/json": components["schemas"]["CallResult"];
                };
            };
            /** @description The line has no address list (2), or the list's length is wrong (21). The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An operation is pending (27). The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    changeList: {
        parameters: {
            query?: never;
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "entry": 0,
                 *       "active": true
                 *     }
                 */
                "application/json": components["schemas"]["ChangeListRequest"];
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "CONTROL"
                     *     }
                     */
                    "application/json": components["schemas"]["CallResult"];
                };
            };
            /** @description The line does not offer this change (2). The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no address list yet (178). The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    haltPoll: {
        parameters: {
            query?: never;
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "CONTROL"
                     *     }
                     */
                    "application/json": components["schemas"]["CallResult"];
                };
            };
            /** @description The line has no HALTPOLL (2). The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    cancel: {
        parameters: {
            query?: never;
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                /** @example {} */
                "application/json": components["schemas"]["CancelRequest"];
            };
        };
        responses: {
            /** @description Done. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "CONTROL",
                     *       "id": "7",
                     *       "call": "read",
                     *       "cancelled": true
                     *     }
                     */
                    "application/json": components["schemas"]["CancelResult"];
                };
            };
            /** @description The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description No operation is pending, or none has the tag (26). The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    read: {
        parameters: {
            query?: {
                /** @description How long to wait for the operation to end; 0 is nowait I/O */
                waitMs?: number;
            };
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                /** @example {} */
                "application/json": components["schemas"]["ReadRequest"];
            };
        };
        responses: {
            /** @description The operation has ended. `error` says how. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": true,
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "READ",
                     *       "mcw": 0,
                     *       "count": 6,
                     *       "message": "AkhJAw==",
                     *       "text": "HI",
                     *       "end": "ETX"
                     *     }
                     */
                    "application/json": components["schemas"]["OperationResult"];
                };
            };
            /** @description The operation is still running. Nothing is lost: wait for it at `Location`. */
            202: {
                headers: {
                    /** @description Where to wait for the operation */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": false
                     *     }
                     */
                    "application/json": components["schemas"]["PendingOperation"];
                };
            };
            /** @description The line does not offer the call (2), a count is out of range (21), or the message is malformed (161). The line's name is malformed (13). A parameter is out of range (590). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Another operation holds the line (28), the call is wrong for the line state (160), or there is no address list (178). The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    write: {
        parameters: {
            query?: {
                /** @description How long to wait for the operation to end; 0 is nowait I/O */
                waitMs?: number;
            };
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "text": "HELLO"
                 *     }
                 */
                "application/json": components["schemas"]["WriteRequest"];
            };
        };
        responses: {
            /** @description The operation has ended. `error` says how. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": true,
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "WRITE",
                     *       "mcw": 0,
                     *       "count": 9,
                     *       "delivery": "yes"
                     *     }
                     */
                    "application/json": components["schemas"]["OperationResult"];
                };
            };
            /** @description The operation is still running. Nothing is lost: wait for it at `Location`. */
            202: {
                headers: {
                    /** @description Where to wait for the operation */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": false
                     *     }
                     */
                    "application/json": components["schemas"]["PendingOperation"];
                };
            };
            /** @description The line does not offer the call (2), a count is out of range (21), or the message is malformed (161). The line's name is malformed (13). A parameter is out of range (590). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Another operation holds the line (28), the call is wrong for the line state (160), or there is no address list (178). The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    writeRead: {
        parameters: {
            query?: {
                /** @description How long to wait for the operation to end; 0 is nowait I/O */
                waitMs?: number;
            };
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "text": "HELLO"
                 *     }
                 */
                "application/json": components["schemas"]["WriteReadRequest"];
            };
        };
        responses: {
            /** @description The operation has ended. `error` says how. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": true,
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "READ",
                     *       "mcw": 0,
                     *       "count": 6,
                     *       "message": "AkhJAw==",
                     *       "text": "HI",
                     *       "end": "ETX",
                     *       "delivery": "yes"
                     *     }
                     */
                    "application/json": components["schemas"]["OperationResult"];
                };
            };
            /** @description The operation is still running. Nothing is lost: wait for it at `Location`. */
            202: {
                headers: {
                    /** @description Where to wait for the operation */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": false
                     *     }
                     */
                    "application/json": components["schemas"]["PendingOperation"];
                };
            };
            /** @description The line does not offer the call (2), a count is out of range (21), or the message is malformed (161). The line's name is malformed (13). A parameter is out of range (590). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Another operation holds the line (28), the call is wrong for the line state (160), or there is no address list (178). The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    control: {
        parameters: {
            query?: {
                /** @description How long to wait for the operation to end; 0 is nowait I/O */
                waitMs?: number;
            };
            header?: {
                /** @description A request repeated with the same key gets the first one's result, and does nothing more */
                "Idempotency-Key"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "operation": "eot"
                 *     }
                 */
                "application/json": components["schemas"]["ControlRequest"];
            };
        };
        responses: {
            /** @description The operation has ended. `error` says how. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": true,
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "CONTROL",
                     *       "mcw": 0,
                     *       "count": 0
                     *     }
                     */
                    "application/json": components["schemas"]["OperationResult"];
                };
            };
            /** @description The operation is still running. Nothing is lost: wait for it at `Location`. */
            202: {
                headers: {
                    /** @description Where to wait for the operation */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": false
                     *     }
                     */
                    "application/json": components["schemas"]["PendingOperation"];
                };
            };
            /** @description The line does not offer the call (2), a count is out of range (21), or the message is malformed (161). The line's name is malformed (13). A parameter is out of range (590). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Another operation holds the line (28), the call is wrong for the line state (160), or there is no address list (178). The line was brought down after this open (60). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The Idempotency-Key was used for a different request (590). */
            422: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The line is stopped or suspended (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    awaitOperation: {
        parameters: {
            query?: {
                /** @description How long to wait for the operation to end; 0 is nowait I/O */
                waitMs?: number;
            };
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
                /** @description The id that the operation or message was given */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The operation has ended. `error` says how. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": true,
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "READ",
                     *       "mcw": 0,
                     *       "count": 6,
                     *       "message": "AkhJAw==",
                     *       "text": "HI",
                     *       "end": "ETX"
                     *     }
                     */
                    "application/json": components["schemas"]["OperationResult"];
                };
            };
            /** @description The operation is still running. Nothing is lost: wait for it at `Location`. */
            202: {
                headers: {
                    /** @description Where to wait for the operation */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": false
                     *     }
                     */
                    "application/json": components["schemas"]["PendingOperation"];
                };
            };
            /** @description The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such operation (26). There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    awaitAnyOperation: {
        parameters: {
            query?: {
                /** @description How long to wait for the operation to end; 0 is nowait I/O */
                waitMs?: number;
            };
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
                /** @description The id that OPEN gave */
                open: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The operation has ended. `error` says how. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": true,
                     *       "error": 0,
                     *       "errorName": "ok",
                     *       "condition": "CCE",
                     *       "lineState": "READ",
                     *       "mcw": 0,
                     *       "count": 6,
                     *       "message": "AkhJAw==",
                     *       "text": "HI",
                     *       "end": "ETX"
                     *     }
                     */
                    "application/json": components["schemas"]["OperationResult"];
                };
            };
            /** @description The operation is still running. Nothing is lost: wait for it at `Location`. */
            202: {
                headers: {
                    /** @description Where to wait for the operation */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "id": "7",
                     *       "done": false
                     *     }
                     */
                    "application/json": components["schemas"]["PendingOperation"];
                };
            };
            /** @description The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). There is no such open (16). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description No operation is pending (26). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getTrace: {
        parameters: {
            query?: {
                /** @description Give the frames after this seq. Left out: the newest ones */
                after?: number;
                /** @description How long to wait for a frame, if there is none yet */
                waitMs?: number;
                /** @description The most frames to give */
                limit?: number;
                /** @description What is always kept, or the last capture */
                source?: "recent" | "capture";
                /** @description Default: by the Accept header, or else json */
                format?: "json" | "text" | "pcapng";
            };
            header?: {
                /** @description Resumes a stream of server-sent events, in place of `after` */
                "Last-Event-ID"?: string;
            };
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The frames, oldest first. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "frames": [
                     *         {
                     *           "seq": 3,
                     *           "time": "2026-01-05T09:30:00.000Z",
                     *           "direction": "in",
                     *           "length": 5,
                     *           "hex": "32 32 10 61 FF",
                     *           "decoded": "ACK1"
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["TracePage"];
                    "text/plain": string;
                    "application/x-pcapng": string;
                    "text/event-stream": string;
                };
            };
            /** @description The line's name is malformed (13). A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    startCapture: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                /**
                 * @example {
                 *       "recordBytes": 256,
                 *       "wrap": true
                 *     }
                 */
                "application/json": components["schemas"]["CaptureOptions"];
            };
        };
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description A capture is already running (160). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    stopCapture: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The line's name is malformed (13). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description No capture is running (160). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    modifyCapture: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                /**
                 * @example {
                 *       "recordBytes": 256,
                 *       "wrap": true
                 *     }
                 */
                "application/json": components["schemas"]["CaptureOptions"];
            };
        };
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The line's name is malformed (13). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description No capture is running (160). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    listEvents: {
        parameters: {
            query?: {
                /** @description Give the events after this seq. Left out: the newest ones */
                after?: number;
                /** @description How long to wait for an event, if there is none yet */
                waitMs?: number;
                /** @description The most events to give */
                limit?: number;
                /** @description Only this line's events */
                line?: string;
                /** @description Only events of this number */
                number?: number;
                /** @description Only critical events, or only the others */
                critical?: boolean;
            };
            header?: {
                /** @description Resumes a stream of server-sent events, in place of `after` */
                "Last-Event-ID"?: string;
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The events, oldest first. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "events": [
                     *         {
                     *           "seq": 41,
                     *           "time": "2026-01-05T09:30:00.000Z",
                     *           "subsystem": "TANDEM.ENVOY.F40",
                     *           "number": -3,
                     *           "name": "ZCOM-EVT-SUMSTATE-CHANGE",
                     *           "critical": false,
                     *           "line": "ENV1",
                     *           "ldev": 1,
                     *           "message": "STOPPED to STARTED",
                     *           "data": {
                     *             "oldState": "STOPPED",
                     *             "state": "STARTED",
                     *             "cause": "OP-REQ"
                     *           }
                     *         }
                     *       ],
                     *       "cursor": 41
                     *     }
                     */
                    "application/json": components["schemas"]["EventPage"];
                    "text/event-stream": string;
                };
            };
            /** @description A parameter is out of range (590). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    sendSpiCommand: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "command": "STATUS",
                 *       "objectType": "LINE",
                 *       "maxResponses": -1,
                 *       "tokens": [
                 *         {
                 *           "name": "ZCOM-TKN-OBJNAME",
                 *           "value": "$ENV1"
                 *         }
                 *       ]
                 *     }
                 */
                "application/json": components["schemas"]["SpiBuffer"];
                "application/octet-stream": string;
            };
        };
        responses: {
            /** @description The response buffer. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "command": "STATUS",
                     *       "objectType": "LINE",
                     *       "maxResponses": -1,
                     *       "tokens": [
                     *         {
                     *           "name": "ZSPI-TKN-DATALIST",
                     *           "tokens": [
                     *             {
                     *               "name": "ZSPI-TKN-RETCODE",
                     *               "value": 0
                     *             },
                     *             {
                     *               "name": "ZCOM-TKN-OBJTYPE",
                     *               "value": "LINE"
                     *             },
                     *             {
                     *               "name": "ZCOM-TKN-OBJNAME",
                     *               "value": "$ENV1"
                     *             },
                     *             {
                     *               "name": "ZCOM-TKN-OBJSTATE",
                     *               "value": "STARTED"
                     *             }
                     *           ]
                     *         }
                     *       ],
                     *       "serverVersion": "F40"
                     *     }
                     */
                    "application/json": components["schemas"]["SpiBuffer"];
                    "application/octet-stream": string;
                };
            };
            /** @description The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 262144 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getSpiCatalogue: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The catalogue. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "subsystems": [
                     *         {
                     *           "prefix": "ZSPI",
                     *           "name": "ZSPI",
                     *           "number": 1
                     *         }
                     *       ],
                     *       "commands": [
                     *         {
                     *           "name": "GETVERSION",
                     *           "number": 0,
                     *           "scf": "VERSION",
                     *           "objects": [
                     *             "NULL",
                     *             "PROC"
                     *           ],
                     *           "sensitive": false,
                     *           "meaning": "Show the gateway's version"
                     *         }
                     *       ],
                     *       "objectTypes": [
                     *         {
                     *           "name": "NULL",
                     *           "number": 0,
                     *           "scf": "NULL"
                     *         }
                     *       ],
                     *       "tokens": [
                     *         {
                     *           "name": "ZSPI-TKN-RETCODE",
                     *           "subsystem": "ZSPI",
                     *           "type": "ENUM",
                     *           "number": 0,
                     *           "meaning": "The result of one record: 0, or an error number",
                     *           "code": "0x0B020000"
                     *         }
                     *       ],
                     *       "errors": [
                     *         {
                     *           "name": "ZCOM-ERR-OK",
                     *           "subsystem": "ZCOM",
                     *           "number": 0,
                     *           "meaning": "Success",
                     *           "warning": false
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["SpiCatalogue"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    runScfCommand: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "command": "NAMES LINE $*"
                 *     }
                 */
                "application/json": components["schemas"]["ScfCommand"];
            };
        };
        responses: {
            /** @description What was printed. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "ok": true,
                     *       "output": "Type  Name\nLINE  $ENV1\n"
                     *     }
                     */
                    "application/json": components["schemas"]["ScfResult"];
                };
            };
            /** @description The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getHealth: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is up. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "status": "ok",
                     *       "version": "1.0.0",
                     *       "tokenRequired": false,
                     *       "storeId": "5f0c2d9e41b7a836"
                     *     }
                     */
                    "application/json": components["schemas"]["GatewayHealth"];
                };
            };
            /** @description No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getMetrics: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The metrics. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /** @example linegate_messages_sent_total{line="ENV1"} 12 */
                    "text/plain": string;
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getCaller: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The caller. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "billing",
                     *       "role": "application",
                     *       "lines": [
                     *         "ENV1"
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["Caller"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    listPorts: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The ports. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "ports": [
                     *         {
                     *           "path": "/dev/ttyUSB0",
                     *           "driver": "ftdi_sio",
                     *           "line": "ENV1"
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["PortList"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    listProtocols: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The protocols. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "protocols": [
                     *         {
                     *           "name": "bisync-point-to-point",
                     *           "title": "BISYNC point-to-point",
                     *           "synchronous": true,
                     *           "multipoint": false,
                     *           "discipline": "contention",
                     *           "typesFields": false,
                     *           "calls": [
                     *             "read",
                     *             "write",
                     *             "writeread",
                     *             "control",
                     *             "haltpoll"
                     *           ],
                     *           "controls": {
                     *             "connect": 11,
                     *             "dtr": 17,
                     *             "eot": 13,
                     *             "wack": 14,
                     *             "rvi": 15,
                     *             "ttd": 16,
                     *             "hangup": 18,
                     *             "disconnect": 19,
                     *             "monitor": 20
                     *           },
                     *           "attributes": [
                     *             {
                     *               "name": "port",
                     *               "meaning": "A tty path, or a `pty://`, `tcp://`, `tcp-listen://`, `rfc2217://` or `virtual://` address",
                     *               "type": {
                     *                 "kind": "string",
                     *                 "maxLength": 512
                     *               },
                     *               "default": null,
                     *               "inert": false
                     *             }
                     *           ]
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["ProtocolList"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    listProfiles: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The profiles. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "profiles": [
                     *         {
                     *           "name": "PENVBSC",
                     *           "template": "PENVBSC",
                     *           "attributes": {}
                     *         }
                     *       ]
                     *     }
                     */
                    "application/json": components["schemas"]["ProfileList"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or application or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getReadiness: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is ready. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "status": "ready"
                     *     }
                     */
                    "application/json": components["schemas"]["Readiness"];
                };
            };
            /** @description No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Its database is away, its lease has lapsed, or it is stopping (66). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    listNodes: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The nodes. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "nodes": [
                     *         {
                     *           "name": "a",
                     *           "url": "https://a.example:8470",
                     *           "alive": true,
                     *           "lines": 12,
                     *           "version": "1.0.0"
                     *         }
                     *       ],
                     *       "synchronousStandby": true
                     *     }
                     */
                    "application/json": components["schemas"]["NodeList"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not observer or operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The database is away (59). Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    moveLine: {
        parameters: {
            query?: {
                /** @description How long to wait for a mailbox's message to end. It gets at least a second */
                waitMs?: number;
            };
            header?: never;
            path: {
                /** @description The line's name. Case and a leading `$` are ignored */
                line: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "node": "b"
                 *     }
                 */
                "application/json": components["schemas"]["LineMove"];
            };
        };
        responses: {
            /** @description The line, on that node. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "name": "ENV1",
                     *       "state": "STARTED",
                     *       "health": "ok",
                     *       "problems": [],
                     *       "lineState": "CONTROL",
                     *       "definition": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600
                     *       },
                     *       "deviceType": 7,
                     *       "deviceSubtype": 0,
                     *       "recordLength": 0,
                     *       "recordSize": 4095,
                     *       "ldev": 1,
                     *       "opens": 0,
                     *       "path": "primary",
                     *       "signals": {
                     *         "dsr": true,
                     *         "cts": true,
                     *         "dcd": false
                     *       },
                     *       "tracing": false,
                     *       "totals": {
                     *         "messagesSent": 0,
                     *         "messagesReceived": 0,
                     *         "naksReceived": 0,
                     *         "bccErrors": 0,
                     *         "formatErrors": 0,
                     *         "retries": 0,
                     *         "textErrors": 0,
                     *         "noBuffer": 0,
                     *         "droppedBytes": 0,
                     *         "echoErrors": 0,
                     *         "bytesSent": 0,
                     *         "bytesReceived": 0,
                     *         "portLosses": 0
                     *       },
                     *       "settings": {
                     *         "protocol": "bisync-point-to-point",
                     *         "port": "/dev/ttyUSB0",
                     *         "speed": 9600,
                     *         "timeoutMs": 2700
                     *       },
                     *       "stations": []
                     *     }
                     */
                    "application/json": components["schemas"]["Line"];
                };
            };
            /** @description There is no such node, or it is not one of the line's `nodes` (590). The gateway stands alone (2). The line's name is malformed (13). A parameter is out of range (590). The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29). */
            400: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token is missing, unknown or revoked (48). */
            401: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The token's role is not operator, or it is for other lines (48). No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description There is no such line (14). */
            404: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body did not arrive within 60000 ms (162). */
            408: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The node is not alive (160). The message has not ended: it goes on, and the line stays (12). */
            409: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description The body is larger than 65536 bytes (21). */
            413: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
    getOpenApiDocument: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The document. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    /**
                     * @example {
                     *       "openapi": "3.1.0"
                     *     }
                     */
                    "application/json": components["schemas"]["OpenApiDocument"];
                };
            };
            /** @description No token is set up, and the Host or Origin is foreign (48). */
            403: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description An internal error (211). */
            500: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
            /** @description Too many requests are in progress (33). */
            503: {
                headers: {
                    /** @description The seconds after which to try again */
                    "Retry-After"?: number;
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                };
            };
        };
    };
}
