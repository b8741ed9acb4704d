// The text decides whether a file has JSX, and not its extension.
const Card = ({ title, open, ...rest }: Props) => (
    <>
        <ui.Panel wide title="A card" size={2} {...rest}>
            It's{" "}
            {title} &amp; more
            {/* a comment */}
        </ui.Panel>
        {open && <hr />}
    </>
);
