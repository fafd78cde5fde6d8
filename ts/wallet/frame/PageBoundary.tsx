import { Component, type ReactNode, Suspense } from "react";
import { ErrorNotice, Loading, Page } from "../ui/index.js";

/** Keeps the menu alive when a page fails to download or to draw. */
export class PageBoundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown) {
    return { error };
  }

  override render() {
    if (!this.state.error) return <Suspense fallback={<Loading />}>{this.props.children}</Suspense>;
    return (
      <Page title="This page could not be shown" intro="Your money is not affected.">
        <ErrorNotice error={this.state.error} onRetry={() => window.location.reload()} />
      </Page>
    );
  }
}
