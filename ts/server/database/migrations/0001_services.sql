CREATE TABLE "email_charges" (
	"scope" text NOT NULL,
	"item" text NOT NULL,
	"charged_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "email_charges_scope_item_pk" PRIMARY KEY("scope","item")
);
--> statement-breakpoint
CREATE TABLE "email_invitations" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"chain_id" bigint NOT NULL,
	"module" text NOT NULL,
	"account" text NOT NULL,
	"api_key_id" uuid NOT NULL,
	"commitment" text NOT NULL,
	"email" text NOT NULL,
	"sender" text NOT NULL,
	"code" text NOT NULL,
	"owner_name" text,
	"mailings" integer DEFAULT 0 NOT NULL,
	"mailed_at" timestamp with time zone,
	"has_consented" boolean DEFAULT false NOT NULL,
	"refusal" jsonb,
	"checked_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "email_messages" (
	"id" text PRIMARY KEY NOT NULL,
	"raw" text NOT NULL,
	"lane" text DEFAULT 'inbox' NOT NULL,
	"record" text,
	"proofs" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"failures" integer DEFAULT 0 NOT NULL,
	"due_at" timestamp with time zone DEFAULT now() NOT NULL,
	"received_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "email_requests" (
	"recovery_hash" text PRIMARY KEY NOT NULL,
	"chain_id" bigint NOT NULL,
	"module" text NOT NULL,
	"account" text NOT NULL,
	"api_key_id" uuid NOT NULL,
	"nonce" numeric(78, 0) NOT NULL,
	"recovery_data" text NOT NULL,
	"command" text NOT NULL,
	"new_owner" jsonb NOT NULL,
	"old_owner" text,
	"asked" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"open_block" bigint NOT NULL,
	"ending" text,
	"ended_block" bigint,
	"transaction_hash" text,
	"refusal" jsonb,
	"failures" integer DEFAULT 0 NOT NULL,
	"ready_at" bigint,
	"due_at" timestamp with time zone,
	"asked_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "keeper_jobs" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"chain_id" bigint NOT NULL,
	"kind" text NOT NULL,
	"account" text NOT NULL,
	"reference" text NOT NULL,
	"signed" jsonb,
	"key_id" uuid,
	"status" text DEFAULT 'scheduled' NOT NULL,
	"reason" text,
	"due_at" bigint,
	"check_at" bigint,
	"seen_block" bigint DEFAULT 0 NOT NULL,
	"version" bigint DEFAULT 0 NOT NULL,
	"attempt" integer DEFAULT 0 NOT NULL,
	"failures" integer DEFAULT 0 NOT NULL,
	"storing_since" bigint,
	"transaction_hash" text,
	"looked_at" timestamp with time zone DEFAULT now() NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "keeper_runs" (
	"job_id" uuid NOT NULL,
	"attempt" integer NOT NULL,
	"chain_id" bigint NOT NULL,
	"account" text NOT NULL,
	"day" integer NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "keeper_runs_job_id_attempt_pk" PRIMARY KEY("job_id","attempt")
);
--> statement-breakpoint
CREATE TABLE "outbox" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"channel" text NOT NULL,
	"key" text NOT NULL,
	"quota" text,
	"payload" text,
	"status" text NOT NULL,
	"attempts" integer DEFAULT 0 NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"started_at" timestamp with time zone,
	"due_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "price_requests" (
	"chain_id" bigint NOT NULL,
	"oracle" text NOT NULL,
	"token_id" numeric(78, 0) NOT NULL,
	"served" numeric(78, 0) NOT NULL,
	CONSTRAINT "price_requests_chain_id_oracle_token_id_pk" PRIMARY KEY("chain_id","oracle","token_id")
);
--> statement-breakpoint
CREATE TABLE "price_stores" (
	"day" date NOT NULL,
	"key_id" uuid NOT NULL,
	"used" integer NOT NULL,
	CONSTRAINT "price_stores_day_key_id_pk" PRIMARY KEY("day","key_id")
);
--> statement-breakpoint
CREATE TABLE "recovery_alerts" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"chain_id" bigint NOT NULL,
	"account" text NOT NULL,
	"channel" text NOT NULL,
	"target" text NOT NULL,
	"secret" text NOT NULL,
	"guesses" integer DEFAULT 0 NOT NULL,
	"confirm_by" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "recovery_alerts_target" UNIQUE("chain_id","account","channel","target")
);
--> statement-breakpoint
CREATE TABLE "recovery_charges" (
	"chain_id" bigint NOT NULL,
	"day" date NOT NULL,
	"purpose" text NOT NULL,
	"key_id" uuid NOT NULL,
	"account" text NOT NULL,
	"quote" numeric(78, 0) NOT NULL,
	CONSTRAINT "recovery_charges_chain_id_day_purpose_pk" PRIMARY KEY("chain_id","day","purpose")
);
--> statement-breakpoint
CREATE TABLE "recovery_proofs" (
	"digest" text PRIMARY KEY NOT NULL,
	"key_id" uuid NOT NULL,
	"target_hash" text,
	"used_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "recovery_relays" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"chain_id" bigint NOT NULL,
	"key_id" uuid NOT NULL,
	"account" text NOT NULL,
	"new_owner" text NOT NULL,
	"nonce" numeric(78, 0) NOT NULL,
	"data" text NOT NULL,
	"status" text NOT NULL,
	"error" text,
	"transaction_hash" text,
	"start" jsonb,
	"searched_to" bigint NOT NULL,
	"end_transaction_hash" text,
	"attempts" integer DEFAULT 0 NOT NULL,
	"failures" integer DEFAULT 0 NOT NULL,
	"check_at" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"closed_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "solana_transactions" (
	"chain" text NOT NULL,
	"reference" text NOT NULL,
	"signature" text NOT NULL,
	"lifetime_token" text NOT NULL,
	"nonce_account" text,
	"horizon" bigint NOT NULL,
	"checked_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "solana_transactions_chain_reference_pk" PRIMARY KEY("chain","reference")
);
--> statement-breakpoint
CREATE INDEX "email_charges_charged_at_index" ON "email_charges" USING btree ("charged_at");--> statement-breakpoint
CREATE UNIQUE INDEX "email_invitations_guardian" ON "email_invitations" USING btree ("chain_id","module","account","commitment");--> statement-breakpoint
CREATE INDEX "email_invitations_sender_index" ON "email_invitations" USING btree ("sender");--> statement-breakpoint
CREATE INDEX "email_invitations_code_index" ON "email_invitations" USING btree ("code");--> statement-breakpoint
CREATE INDEX "email_invitations_checked_at_index" ON "email_invitations" USING btree ("checked_at");--> statement-breakpoint
CREATE INDEX "email_messages_lane_due_at_index" ON "email_messages" USING btree ("lane","due_at");--> statement-breakpoint
CREATE INDEX "email_requests_chain_id_module_account_asked_at_index" ON "email_requests" USING btree ("chain_id","module","account","asked_at");--> statement-breakpoint
CREATE INDEX "email_requests_chain_id_due_at_index" ON "email_requests" USING btree ("chain_id","due_at");--> statement-breakpoint
CREATE INDEX "email_requests_chain_id_ready_at_index" ON "email_requests" USING btree ("chain_id","ready_at");--> statement-breakpoint
CREATE UNIQUE INDEX "keeper_jobs_subject" ON "keeper_jobs" USING btree ("chain_id","account","kind","reference");--> statement-breakpoint
CREATE INDEX "keeper_jobs_due" ON "keeper_jobs" USING btree ("chain_id","check_at") WHERE check_at is not null;--> statement-breakpoint
CREATE INDEX "keeper_jobs_key" ON "keeper_jobs" USING btree ("key_id") WHERE key_id is not null and status <> 'ended';--> statement-breakpoint
CREATE INDEX "keeper_jobs_ended" ON "keeper_jobs" USING btree ("looked_at") WHERE status = 'ended';--> statement-breakpoint
CREATE INDEX "keeper_runs_account" ON "keeper_runs" USING btree ("chain_id","account","day");--> statement-breakpoint
CREATE UNIQUE INDEX "outbox_key" ON "outbox" USING btree ("channel","key");--> statement-breakpoint
CREATE INDEX "outbox_due" ON "outbox" USING btree ("channel","due_at") WHERE due_at is not null;--> statement-breakpoint
CREATE INDEX "outbox_quota" ON "outbox" USING btree ("quota","started_at");--> statement-breakpoint
CREATE INDEX "outbox_created" ON "outbox" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "recovery_proofs_key" ON "recovery_proofs" USING btree ("key_id","used_at");--> statement-breakpoint
CREATE INDEX "recovery_proofs_target" ON "recovery_proofs" USING btree ("target_hash");--> statement-breakpoint
CREATE INDEX "recovery_relays_account" ON "recovery_relays" USING btree ("chain_id","account","created_at");--> statement-breakpoint
CREATE INDEX "recovery_relays_open" ON "recovery_relays" USING btree ("chain_id","check_at") WHERE closed_at is null;--> statement-breakpoint
CREATE INDEX "recovery_relays_closed" ON "recovery_relays" USING btree ("closed_at");--> statement-breakpoint
CREATE INDEX "solana_transactions_by_turn" ON "solana_transactions" USING btree ("chain","checked_at");