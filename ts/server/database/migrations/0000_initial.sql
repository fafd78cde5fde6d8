CREATE TABLE "log_cursors" (
	"chain_id" bigint NOT NULL,
	"follower" text NOT NULL,
	"block_number" bigint NOT NULL,
	"block_hash" text NOT NULL,
	CONSTRAINT "log_cursors_chain_id_follower_pk" PRIMARY KEY("chain_id","follower")
);
--> statement-breakpoint
CREATE TABLE "api_keys" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"hash" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"revoked_at" timestamp with time zone,
	CONSTRAINT "api_keys_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "policy_approvals" (
	"chain" text NOT NULL,
	"reference" text NOT NULL,
	"position" bigserial NOT NULL,
	"policy_id" uuid NOT NULL,
	"sender" text NOT NULL,
	"slot" text NOT NULL,
	"status" text NOT NULL,
	"max_cost" numeric(78, 0) NOT NULL,
	"cost" numeric(78, 0),
	"approved_at" timestamp with time zone NOT NULL,
	"expires_at" bigint NOT NULL,
	CONSTRAINT "policy_approvals_chain_reference_pk" PRIMARY KEY("chain","reference")
);
--> statement-breakpoint
CREATE TABLE "policy_counters" (
	"policy_id" uuid NOT NULL,
	"sender" text NOT NULL,
	"period" text NOT NULL,
	"start" text NOT NULL,
	"reserved" numeric(78, 0) NOT NULL,
	"reserved_count" bigint NOT NULL,
	"spent" numeric(78, 0) NOT NULL,
	"spent_count" bigint NOT NULL,
	CONSTRAINT "policy_counters_policy_id_sender_period_start_pk" PRIMARY KEY("policy_id","sender","period","start")
);
--> statement-breakpoint
CREATE TABLE "policies" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"chain" text NOT NULL,
	"active" boolean NOT NULL,
	"rules" jsonb NOT NULL,
	"webhook_secret" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sender_attempts" (
	"task_id" uuid NOT NULL,
	"number" integer NOT NULL,
	"hash" text NOT NULL,
	"serialized" text NOT NULL,
	"gas" numeric(78, 0) NOT NULL,
	"max_fee_per_gas" numeric(78, 0) NOT NULL,
	"max_priority_fee_per_gas" numeric(78, 0) NOT NULL,
	"is_no_op" boolean NOT NULL,
	"created_at" timestamp with time zone NOT NULL,
	CONSTRAINT "sender_attempts_task_id_number_pk" PRIMARY KEY("task_id","number")
);
--> statement-breakpoint
CREATE TABLE "sender_spending" (
	"chain_id" bigint NOT NULL,
	"day" date NOT NULL,
	"service" text NOT NULL,
	"amount" numeric(78, 0) NOT NULL,
	CONSTRAINT "sender_spending_chain_id_day_service_pk" PRIMARY KEY("chain_id","day","service")
);
--> statement-breakpoint
CREATE TABLE "sender_tasks" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"chain_id" bigint NOT NULL,
	"service" text NOT NULL,
	"key" text NOT NULL,
	"from" text NOT NULL,
	"nonce" bigint NOT NULL,
	"to" text NOT NULL,
	"data" text NOT NULL,
	"status" text NOT NULL,
	"transaction_hash" text NOT NULL,
	"block_number" bigint,
	"block_hash" text,
	"error" text,
	"charge" numeric(78, 0) NOT NULL,
	"day" date NOT NULL,
	"displaced_at" timestamp with time zone,
	"displaced_at_block" bigint,
	"created_at" timestamp with time zone NOT NULL,
	"final_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "settlement_cursors" (
	"chain_id" bigint PRIMARY KEY NOT NULL,
	"block_number" bigint NOT NULL,
	"block_hash" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "watched_paymasters" (
	"chain_id" bigint NOT NULL,
	"address" text NOT NULL,
	CONSTRAINT "watched_paymasters_chain_id_address_pk" PRIMARY KEY("chain_id","address")
);
--> statement-breakpoint
CREATE TABLE "wallet_accounts" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"address" text NOT NULL,
	"signer" text NOT NULL,
	"salt" numeric(78, 0),
	"position" bigserial NOT NULL,
	CONSTRAINT "wallet_accounts_address_unique" UNIQUE("address")
);
--> statement-breakpoint
CREATE TABLE "wallet_quotas" (
	"day" date NOT NULL,
	"key_id" uuid NOT NULL,
	"used" integer NOT NULL,
	CONSTRAINT "wallet_quotas_day_key_id_pk" PRIMARY KEY("day","key_id")
);
--> statement-breakpoint
CREATE TABLE "calls" (
	"id" text PRIMARY KEY NOT NULL,
	"fingerprint" text NOT NULL,
	"chain_id" bigint NOT NULL,
	"entry_point_version" text NOT NULL,
	"hash" text NOT NULL,
	"operation" json NOT NULL,
	"calls" json NOT NULL,
	"signer" text NOT NULL,
	"digest" text NOT NULL,
	"awaits_deployment" json,
	"replaces" text,
	"prepared_at" timestamp with time zone NOT NULL,
	"expires_at" bigint NOT NULL,
	"sender" text NOT NULL,
	"nonce" numeric(78, 0) NOT NULL,
	"max_fee_per_gas" numeric(78, 0) NOT NULL,
	"authorization" json,
	"accepted_at" timestamp with time zone NOT NULL,
	"acknowledged" boolean DEFAULT false NOT NULL,
	"strikes" integer DEFAULT 0 NOT NULL,
	"dropped" json,
	"search_from" bigint,
	"nonce_used_at" bigint,
	"outcome" json,
	"final" boolean DEFAULT false NOT NULL,
	"due_at" timestamp with time zone,
	"kept_until" timestamp with time zone NOT NULL,
	CONSTRAINT "calls_fingerprint_unique" UNIQUE("fingerprint")
);
--> statement-breakpoint
CREATE TABLE "preparations" (
	"fingerprint" text NOT NULL,
	"chain_id" bigint NOT NULL,
	"entry_point_version" text NOT NULL,
	"hash" text NOT NULL,
	"operation" json NOT NULL,
	"calls" json NOT NULL,
	"signer" text NOT NULL,
	"digest" text NOT NULL,
	"awaits_deployment" json,
	"replaces" text,
	"prepared_at" timestamp with time zone NOT NULL,
	"expires_at" bigint NOT NULL,
	"frame" json NOT NULL,
	"authorization" json,
	"deploys" text,
	CONSTRAINT "preparations_fingerprint_signer_pk" PRIMARY KEY("fingerprint","signer")
);
--> statement-breakpoint
CREATE TABLE "wallet_deployments" (
	"chain_id" bigint NOT NULL,
	"account" text NOT NULL,
	"nonce" numeric(78, 0) NOT NULL,
	"expires_at" bigint NOT NULL,
	CONSTRAINT "wallet_deployments_chain_id_account_pk" PRIMARY KEY("chain_id","account")
);
--> statement-breakpoint
CREATE TABLE "wallet_sessions" (
	"id" text PRIMARY KEY NOT NULL,
	"terms" jsonb NOT NULL,
	"expires_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "wallet_sign_requests" (
	"chain_id" bigint NOT NULL,
	"account" text NOT NULL,
	"digest" text NOT NULL,
	"prefix" text NOT NULL,
	"suffix" text NOT NULL,
	"asked_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "wallet_sign_requests_chain_id_account_digest_pk" PRIMARY KEY("chain_id","account","digest")
);
--> statement-breakpoint
ALTER TABLE "policy_approvals" ADD CONSTRAINT "policy_approvals_policy_id_policies_id_fk" FOREIGN KEY ("policy_id") REFERENCES "public"."policies"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "policy_counters" ADD CONSTRAINT "policy_counters_policy_id_policies_id_fk" FOREIGN KEY ("policy_id") REFERENCES "public"."policies"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sender_attempts" ADD CONSTRAINT "sender_attempts_task_id_sender_tasks_id_fk" FOREIGN KEY ("task_id") REFERENCES "public"."sender_tasks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "policy_approvals_by_policy" ON "policy_approvals" USING btree ("policy_id","position");--> statement-breakpoint
CREATE INDEX "policy_approvals_by_slot" ON "policy_approvals" USING btree ("slot") WHERE "policy_approvals"."status" = 'reserved';--> statement-breakpoint
CREATE INDEX "policy_approvals_by_expiry" ON "policy_approvals" USING btree ("chain","expires_at") WHERE "policy_approvals"."status" = 'reserved';--> statement-breakpoint
CREATE INDEX "policy_approvals_unused" ON "policy_approvals" USING btree ("approved_at") WHERE "policy_approvals"."status" in ('replaced', 'expired');--> statement-breakpoint
CREATE INDEX "policy_counters_by_sender" ON "policy_counters" USING btree ("policy_id","sender") WHERE "policy_counters"."period" = 'ever';--> statement-breakpoint
CREATE UNIQUE INDEX "sender_tasks_key" ON "sender_tasks" USING btree ("chain_id","key") WHERE status <> 'failed';--> statement-breakpoint
CREATE UNIQUE INDEX "sender_tasks_open" ON "sender_tasks" USING btree ("chain_id","from","nonce") WHERE final_at is null;--> statement-breakpoint
CREATE INDEX "sender_tasks_history" ON "sender_tasks" USING btree ("chain_id","key","created_at");--> statement-breakpoint
CREATE INDEX "sender_tasks_nonce" ON "sender_tasks" USING btree ("chain_id","from","nonce");--> statement-breakpoint
CREATE INDEX "sender_tasks_final" ON "sender_tasks" USING btree ("final_at");--> statement-breakpoint
CREATE INDEX "wallet_accounts_signer_position_index" ON "wallet_accounts" USING btree ("signer","position");--> statement-breakpoint
CREATE INDEX "calls_by_nonce" ON "calls" USING btree ("chain_id","sender","nonce");--> statement-breakpoint
CREATE INDEX "calls_due" ON "calls" USING btree ("chain_id","due_at") WHERE due_at is not null;--> statement-breakpoint
CREATE INDEX "calls_by_retention" ON "calls" USING btree ("kept_until");--> statement-breakpoint
CREATE INDEX "preparations_by_expiry" ON "preparations" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "preparations_that_deploy" ON "preparations" USING btree ("deploys","prepared_at") WHERE deploys is not null;--> statement-breakpoint
CREATE INDEX "wallet_deployments_expires_at_index" ON "wallet_deployments" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "wallet_sessions_expires_at_index" ON "wallet_sessions" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "wallet_sign_requests_chain_id_account_asked_at_index" ON "wallet_sign_requests" USING btree ("chain_id","account","asked_at");--> statement-breakpoint
CREATE INDEX "wallet_sign_requests_asked_at_index" ON "wallet_sign_requests" USING btree ("asked_at");